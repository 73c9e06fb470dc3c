import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { CHECKOUT, emptyFolder } from "../support/project.mjs";
import { BIN, json, run, runBin } from "./command-line.mjs";
import { configWith, orders } from "./orders.mjs";

const COMMANDS = ["init", "build", "list", "match", "why", "show", "report"];
const project = orders();

test("the program has a shebang, and prints the package's version", (t) => {
  const { version } = JSON.parse(fs.readFileSync(path.join(CHECKOUT, "package.json"), "utf8"));
  t.true(fs.readFileSync(BIN, "utf8").startsWith("#!/usr/bin/env node\n"));
  t.deepEqual(runBin(emptyFolder(), ["--version"]), { status: 0, stdout: `${version}\n`, stderr: "" });
});

test("--help names every command, and each has -p and examples", (t) => {
  const overview = run(CHECKOUT, ["--help"]);
  t.is(overview.status, 0);
  for (const command of COMMANDS) {
    t.regex(overview.stdout, new RegExp(`^  ${command} `, "m"));
    t.regex(
      run(CHECKOUT, [command, "--help"]).stdout,
      new RegExp(`--project[^]*Examples:\n  aspect-weaver ${command}`),
    );
  }
});

test("a mistake in the arguments gives a message and exit code 1", (t) => {
  const mistakes = [
    [[], /^Usage:/],
    [["lsit"], /Did you mean list/],
    [["list", "--jsno"], /Did you mean --json/],
    [["why"], /missing required argument 'target'/],
    [["match", "execution(*", "*(..))"], /too many arguments/],
    [["list", "-p", "nowhere"], /Cannot find the tsconfig 'nowhere'/],
  ];
  for (const [args, message] of mistakes) {
    const { status, stdout, stderr } = run(project.folder, args);
    t.deepEqual([status, stdout], [1, ""]);
    t.regex(stderr, message);
  }
});

test("the project is the nearest, or the one that -p names; paths start from the current folder", (t) => {
  const fileOf = (folder, args) => json(folder, args).joinPoints[0].location.file;
  const name = path.basename(project.folder);
  t.is(fileOf(project.path("src/shop"), ["list"]), "OrderService.ts");
  t.is(fileOf(project.path(".."), ["list", "-p", name]), `${name}/src/shop/OrderService.ts`);
  t.is(fileOf(project.path(".."), ["-p", `${name}/tsconfig.json`, "list"]), `${name}/src/shop/OrderService.ts`);
});

test("a project that cannot be read gives its cause and place, and no answer", (t) => {
  const cases = [
    [{ "tsconfig.json": '{ "compilerOptions": { "strcit": true } }' }, /^tsconfig\.json\(1,24\): error TS5025/],
    [{ "tsconfig.json": { files: [], references: [{ path: "app" }] } }, /'app\/tsconfig.json', which does not exist/],
    [{ "aspects.config.json": '{ "aspects": [ }' }, /^aspects\.config\.json\(1,16\): error TS97002/],
  ];
  for (const [files, message] of cases) {
    const { status, stdout, stderr } = run(orders({ files }).folder, ["list", "--json"]);
    t.deepEqual([status, stdout], [1, ""]);
    t.regex(stderr, message);
  }
  t.regex(run(emptyFolder(), ["list"]).stderr, /no tsconfig\.json here or above/);
});

test("colour and progress are for a terminal alone", (t) => {
  const escape = "\x1b[";
  const piped = run(project.folder, ["list"]);
  const onTerminal = run(project.folder, ["list"], { isTTY: true });
  t.false(piped.stdout.includes(escape));
  t.is(piped.stderr, "");
  t.true(onTerminal.stdout.includes(`${escape}36m`));
  t.regex(onTerminal.stderr, /Matching pointcuts in \d+ files/);
  t.true(onTerminal.stderr.endsWith(`\r${escape}2K`));
  t.is(run(project.folder, ["list"], { isTTY: true, env: { NO_COLOR: "1" } }).stdout, piped.stdout);
});

test("a control character in a name is printed as text", (t) => {
  const files = { "src/odd.ts": 'export class Odd { "a\\x1b[2Jb"() {} }' };
  const { stdout } = run(orders({ files, config: configWith("within(Odd)") }).folder, ["list"]);
  t.true(stdout.includes("Odd.a\\x1b[2Jb()"));
});
