import fs from "node:fs";
import test from "ava";
import { filesUnder, Project } from "../support/project.mjs";
import { run, SMALL_LIBRARY } from "./command-line.mjs";

const FIXTURE = filesUnder("fixtures/released/lock-1");
const LOCK = FIXTURE["aspects.lock"];
const UP_TO_DATE = /^'aspects.lock' is up to date: \d+ advised join points\.\n$/;

const fixture = (settings) => new Project({ options: SMALL_LIBRARY, files: FIXTURE, ...settings });
const check = ({ folder }, ...args) => run(folder, ["lock", "--check", ...args]);

function edit(project, name, ...pairs) {
  const replace = (text, [from, to]) => {
    if (!text.includes(from)) throw new Error(`${name} has no ${from}`);
    return text.replace(from, () => to);
  };
  return project.write({ [name]: pairs.reduce(replace, project.read(name)) });
}

for (const native of [false, true]) {
  test(`the frozen lock is what ${native ? "TypeScript 7" : "TypeScript 6"} gives, whatever profiles are active`, (t) => {
    const project = fixture({ native });
    fs.rmSync(project.path("aspects.lock"));
    t.like(check(project), {
      status: 1,
      stdout: "'aspects.lock' does not exist. Run 'aspect-weaver lock' to write it anew, and review the result.\n",
    });
    t.false(fs.existsSync(project.path("aspects.lock")));
    process.env.ASPECT_PROFILES = native ? "dev" : "test";
    const { status, stderr } = run(project.folder, ["lock"]);
    delete process.env.ASPECT_PROFILES;
    t.deepEqual({ status, stderr }, { status: 0, stderr: "" });
    t.is(project.read("aspects.lock"), LOCK);
  });
}

test("the difference says what lost advice, then what changed, then what gained it", (t) => {
  const project = fixture();
  edit(
    project,
    "src/admin.ts",
    ["purgeUsers", "wipeUsers"],
    [`role: "admin"`, `role: "manager"`],
    ["attempts: 2", "attempts: 5"],
    ["  help() {}", "  purgeLogs() {}"],
  );
  edit(project, "aspects.config.json", [`"debug"`, `"info"`]);
  const difference = `Lost advice
  src/admin.ts  call remove in Admin.purgeUsers
    - afterThrowing Audit.failed (2 times)
  src/admin.ts  execution Admin.purgeUsers
    - before Guard.check
  src/admin.ts  handler rejection in Admin.purgeUsers
    - afterReturning Audit.swallowed

Changed
  src/admin.ts  execution Admin.refund
    around logging
      - options { level: "debug" }
      + options { level: "info" }
    - @Requires({ role: "admin" }) defaults { role: "user" }
    + @Requires({ role: "manager" }) defaults { role: "user" }
  src/admin.ts  execution Admin.sync
    - @Retryable({ attempts: 2, maxDelayMs: 2000, on: [Conflict] })
    + @Retryable({ attempts: 5, maxDelayMs: 2000, on: [Conflict] })

Gained advice
  src/admin.ts  call remove in Admin.wipeUsers
    + afterThrowing Audit.failed (2 times)
  src/admin.ts  execution Admin.purgeLogs
    + before Guard.check
  src/admin.ts  handler rejection in Admin.wipeUsers
    + afterReturning Audit.swallowed

`;
  const stale = "'aspects.lock' is out of date. If these changes are meant, run 'aspect-weaver lock'.\n";
  t.deepEqual(check(project), { status: 1, stdout: difference + stale, stderr: "" });
  t.is(project.read("aspects.lock"), LOCK);
  t.true(run(project.folder, ["lock"]).stdout.startsWith(`${difference}Wrote 'aspects.lock'`));
  t.regex(check(project).stdout, UP_TO_DATE);
});

test("advice that is nested otherwise, and a marker's new default, are changes", (t) => {
  const project = edit(fixture(), "src/aspects.ts", [`role: "user"`, `role: "guest"`]);
  edit(project, "aspects.config.json", [`"profiles"`, `"order": 0, "profiles"`]);
  const { status, stdout } = check(project);
  t.is(status, 1);
  t.regex(stdout, /Admin.report\n +- .* defaults \{ role: "user" \}\n +\+ .* defaults \{ role: "guest" \}\n/);
  t.regex(
    stdout,
    /outermost first:\n[^+]*- before Guard.permit\n +- around logging[^]*\+ around logging[^]*\+ before Guard.permit/,
  );
  t.notRegex(stdout, /Lost|Gained/);
});

test("a lock as git and editors leave it reads the same, and is left alone", (t) => {
  const project = fixture();
  const crlf = `\ufeff${LOCK.replaceAll("\n", " \r\n").trimEnd()}`;
  for (const content of [Buffer.from(crlf), Buffer.from(crlf, "utf16le")]) {
    t.regex(check(project.write({ "aspects.lock": content })).stdout, UP_TO_DATE);
    t.is(run(project.folder, ["lock"]).status, 0);
    t.deepEqual(fs.readFileSync(project.path("aspects.lock")), content);
  }
});

test("merge markers and damage are named, and a new lock cures them", (t) => {
  const project = fixture();
  const faults = [
    [LOCK.replace("\nfile", "\n<<<<<<< HEAD\n=======\n>>>>>>> theirs\nfile"), "has a merge conflict marker at line 5"],
    [LOCK.replace("file src", "\x1b[2Jfile src"), "is damaged at line 5: '\\u001b[2Jfile src/admin.ts'"],
    [LOCK.slice(0, LOCK.lastIndexOf("\nfile")), "is damaged: it is cut off before its last line, 'end'"],
    ["", "is damaged: it is empty"],
  ];
  for (const [content, fault] of faults) {
    const { status, stdout } = check(project.write({ "aspects.lock": content }));
    t.deepEqual([status, stdout.split(". Run")[0]], [1, `'aspects.lock' ${fault}`]);
  }
  t.regex(run(project.folder, ["lock"]).stdout, /^The old 'aspects.lock' is damaged: it is empty\.\nWrote/);
  t.is(project.read("aspects.lock"), LOCK);
});

test("a newer format is never overwritten, and neither is a lock while the plan has errors", (t) => {
  const project = fixture();
  for (const newer of [
    "aspect-weaver lock 2\n???",
    `<<<<<<< HEAD\n${LOCK}=======\naspect-weaver lock 2\n>>>>>>> theirs\n`,
  ]) {
    const { status, stderr } = run(project.write({ "aspects.lock": newer }).folder, ["lock"]);
    t.deepEqual([status, project.read("aspects.lock")], [1, newer]);
    t.regex(stderr, /'aspects.lock' has format 2, and this aspect-weaver knows only 1\. Upgrade/);
  }
  edit(project.write({ "aspects.lock": LOCK }), "src/aspects.ts", ["purge*(..))", "purge*(..)"]);
  t.regex(run(project.folder, ["lock"]).stderr, /TS97010[^]*aspects.lock cannot be written until this is fixed/);
  t.is(project.read("aspects.lock"), LOCK);
});

test("names stay text, whatever they hold", (t) => {
  const odd = ["a\nend", "<<<<<<< x", "\x1b[31m", "b (2 times)", 'q"\\', "\u202e\u2028\ud800\ufffd", "é 😀 "];
  const methods = odd.map((name) => `@Requires({ role: ${JSON.stringify(name)} }) ${JSON.stringify(name)}() {}`);
  const source = `import { Requires } from "./aspects"; export class Odd { ${methods.join("\n")} }`;
  const project = fixture().write({ "src/o d\nd.ts": source });
  const { stdout } = run(project.folder, ["lock"]);
  t.is(stdout.match(/\+ before Guard.permit/g).length, odd.length);
  t.notRegex((stdout + project.read("aspects.lock")).replaceAll("\n", ""), /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}]/u);
  t.regex(check(project).stdout, UP_TO_DATE);
});

test("a solution has a lock beside each config, which the projects of that config share", (t) => {
  const compilerOptions = { ...SMALL_LIBRARY, module: "nodenext", types: [], noEmit: true };
  const config = { aspects: [{ use: "logging", pointcut: "execution(* run*())" }] };
  const plugins = [{ transform: "aspect-weaver/transformer", config: "../aspects.config.json" }];
  const member = (name, options) => ({
    [`${name}/tsconfig.json`]: { compilerOptions: { ...compilerOptions, ...options } },
    [`${name}/${name}.ts`]: "export function run() {}",
  });
  const project = new Project({
    config,
    files: {
      "tsconfig.json": { files: [], references: ["api", "web", "jobs"].map((path) => ({ path })) },
      ...member("api", { plugins }),
      ...member("web", { plugins }),
      ...member("jobs"),
      "jobs/aspects.config.json": config,
    },
  });
  t.is(
    run(project.folder, ["lock"]).stdout,
    "Wrote 'aspects.lock': 2 advised join points.\nWrote 'jobs/aspects.lock': 1 advised join point.\n",
  );

  edit(project, "api/api.ts", ["run", "runAll"]);
  t.like(check(project, "-p", "web"), { status: 0 });
  t.regex(
    run(project.folder, ["lock", "-p", "api"]).stdout,
    /It also has 'web\/tsconfig.json', which this run left alone/,
  );
  t.is(check(project).status, 0);

  fs.rmSync(project.path("jobs/aspects.config.json"));
  const { status, stdout } = check(project);
  t.is(status, 1);
  t.regex(
    stdout,
    /Lost advice\n {2}jobs.ts {2}execution jobs.run\n {4}- around logging\n\n'jobs\/aspects.lock' is out of date/,
  );
});
