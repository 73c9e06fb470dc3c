import test from "ava";
import { Project } from "../support/project.mjs";
import { run, runBin, SMALL_LIBRARY } from "./command-line.mjs";

const NAME = "a\x1b]0;title\x07\x9b2J\x7f\u202eb";
const STEERING = /[^\P{Cc}\t\n]|\u202e/u;

const project = new Project({
  options: SMALL_LIBRARY,
  files: {
    "src/log.ts": "export class Log { enter() {} }",
    "src/odd\x1b.ts": `export class Odd { "${NAME}"() {} }\nexport const wrong: "${NAME}" = 1;`,
  },
  config: {
    aspects: [
      {
        module: "./src/log.ts",
        class: "Log",
        advice: [{ kind: "before", method: "enter", pointcut: "execution(* Odd.*(..))" }],
      },
    ],
    declare: [{ severity: "warning", message: `no ${NAME}`, pointcut: "execution(* Odd.*(..))" }],
  },
});

test("no command lets a name, a path or a line of source steer the terminal", (t) => {
  const commands = [
    ["list"],
    ["why", "Odd"],
    ["match", "within(Odd)"],
    ["show", "src/odd\x1b.ts"],
    [NAME],
    ["why", NAME],
  ];
  for (const args of commands) {
    const { stdout, stderr } = run(project.folder, args);
    t.regex(stdout + stderr, /\\(?:x|u00)1b/i, args[0]);
    t.notRegex(stdout + stderr, STEERING, args[0]);
  }
});

test("nor does a build, in the weaver's warnings or the compiler's errors", (t) => {
  const { stdout } = runBin(project.folder, ["build"]);
  t.regex(stdout, /odd \.ts.*warning TS97050[^]*error TS2322/);
  t.notRegex(stdout, STEERING);

  const quiet = new Project({ options: SMALL_LIBRARY, config: {}, files: { "src/a.ts": `const a: "${NAME}" = 1;` } });
  const coloured = run(quiet.folder, ["build"], { isTTY: true }).stdout;
  t.regex(coloured, /const a: "a ]0;title/);
  t.notRegex(coloured.replace(/\p{Cc}\[\d+m/gu, ""), STEERING);
});

test("--json escapes them, and keeps the value", (t) => {
  const { stdout } = run(project.folder, ["list", "--json"]);
  t.notRegex(stdout, STEERING);
  t.is(JSON.parse(stdout).joinPoints[0].name, NAME);
});
