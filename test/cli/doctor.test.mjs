import test from "ava";
import { emptyFolder } from "../support/project.mjs";
import { json, run } from "./command-line.mjs";
import { contents, folderWith, init, packageWith, QUICK, statuses } from "./packages.mjs";

const SCRIPTS = { build: "aspect-weaver build", dev: "tsx src/main.ts", lint: "eslint .", ship: "./ship.sh" };

test("doctor lists the scripts that build, run or test, and fails if one does not weave", (t) => {
  const project = packageWith(SCRIPTS);
  const stdout = `weaves       build: aspect-weaver build
does not     dev: tsx src/main.ts
               tsx runs TypeScript without the weaver.
               To fix: give tsx the option '--import aspect-weaver/register'.
cannot tell  ship: ./ship.sh
               './ship.sh' is not a program that aspect-weaver knows.

1 of 3 scripts weaves. 'aspect-weaver init' makes each edit that is not marked 'by hand'.
`;
  t.deepEqual(run(project.path("src"), ["doctor"]), { status: 1, stdout, stderr: "" });
  t.like(JSON.parse(run(project.folder, ["doctor", "--json"]).stdout).scripts[1], {
    name: "dev",
    command: SCRIPTS.dev,
    status: "unwoven",
    findings: [{ status: "unwoven", mend: { automatic: true } }],
  });
  init(t, project);
  t.is(run(project.path(".."), ["doctor", "-p", project.path("tsconfig.json")]).status, 0);
});

test("with no config, no script weaves", (t) => {
  const project = folderWith({ "package.json": { scripts: SCRIPTS }, "tsconfig.json": {}, "a.ts": "" });
  t.like(statuses(project), { build: "unwoven", dev: "unwoven" });
});

test("doctor fails where no script is known to weave", (t) => {
  for (const [scripts, summary] of [
    [{ ship: "./ship.sh" }, /^Cannot tell whether any script weaves/m],
    [{ lint: "eslint ." }, /so none weaves/],
  ]) {
    const { status, stdout } = run(packageWith(scripts).folder, ["doctor"]);
    t.is(status, 1);
    t.regex(stdout, summary);
  }
});

test("with a config that is empty or wrong, no script weaves, and init wires none to a wrong one", (t) => {
  const project = packageWith(SCRIPTS);
  for (const config of ["", { aspects: [{ module: "./src/gone.ts", class: "Gone" }] }, { aspcts: [] }]) {
    project.write({ "aspects.config.json": config });
    const { status, stderr } = run(project.folder, ["doctor"]);
    t.deepEqual([status, statuses(project).build], [1, "unwoven"]);
    t.regex(stderr, /^aspects\.config\.json\(\d+,\d+\): error TS970/);
  }
  const files = contents(project);
  t.regex(init(t, project), /aspects\.config\.json has an error: .*aspcts.*\n +To fix by hand: correct/);
  t.deepEqual(contents(project), files);
});

test("a pnpm-workspace.yaml that is malformed is refused", (t) => {
  const project = folderWith({ "package.json": {}, "pnpm-workspace.yaml": "packages: [a\nb: c" });
  t.regex(run(project.folder, ["init"]).stderr, /pnpm-workspace\.yaml is not valid YAML: .* at line 2, column 1\.\n$/);
});

test("a package.json that is missing or malformed is refused", (t) => {
  t.regex(run(emptyFolder(), ["doctor"]).stderr, /no package\.json here or above/);
  const project = folderWith({ "package.json": '{\n  "scripts": { "a": "tsc", }\n}' });
  const files = contents(project);
  for (const command of ["doctor", "init"]) {
    const { status, stdout, stderr } = run(project.folder, [command]);
    t.deepEqual([status, stdout, contents(project)], [1, "", files]);
    t.regex(stderr, /package\.json\(2,\d+\) is not valid JSON/);
  }
});

test("list and why warn of the scripts that skip the weaver", (t) => {
  const project = packageWith(SCRIPTS);
  t.like(json(project.folder, ["list"]).diagnostics, [
    { severity: "warning", location: { file: "package.json", line: 4 } },
  ]);
  for (const args of [["list"], ["why", "src/main.ts"]]) {
    t.regex(run(project.folder, args).stderr, /No advice runs under the script 'dev'\./);
  }
  init(t, project);
  t.is(run(project.folder, ["list"]).stderr, "");
});

test("init --dry-run shows what init does, and writes nothing", (t) => {
  const project = folderWith({ "package.json": { scripts: { dev: "tsx src/main.ts", test: "vitest" } } });
  const files = contents(project);
  const { stdout } = run(project.folder, ["init", "--dry-run"]);
  t.deepEqual(contents(project), files);
  init(t, project);
  for (const [name, text] of Object.entries(contents(project))) {
    t.regex(stdout, new RegExp(`^Would (?:create|change) ${name}`, "m"));
    const added = text.split("\n").filter((line) => !(files[name] ?? "").includes(line));
    t.deepEqual(
      added.filter((line) => !stdout.includes(`\n+${line}\n`)),
      [],
    );
  }
});

test("at the root of a workspace, init sets up the packages that depend on aspect-weaver", (t) => {
  const member = (folder, dependencies) => ({
    [`${folder}/package.json`]: { name: folder, dependencies, scripts: { dev: "tsx src/main.ts" } },
    [`${folder}/tsconfig.json`]: { compilerOptions: QUICK },
    [`${folder}/src/main.ts`]: "",
  });
  const root = { "package.json": { scripts: { dev: "pnpm -r dev", api: "pnpm --filter apps/api run dev" } } };
  const lists = [
    { "pnpm-workspace.yaml": "packages:\n  # all\n  - apps/*\n  - '!apps/old'\ncatalog:\n  a: b\n" },
    { "pnpm-workspace.yaml": 'x: &apps apps/*\n"packages": [*apps, "!apps/old"]\n' },
    { "package.json": { ...root["package.json"], workspaces: ["./apps/**", "!apps/old"] } },
  ];
  for (const list of lists) {
    const project = folderWith({ ...root, ...list, ...member("apps/web") });
    t.regex(run(project.folder, ["init"]).stderr, /root of a workspace/);
    t.like(statuses(project), { dev: "unknown" });
    project.write({ ...member("apps/api", { "aspect-weaver": "*" }), ...member("apps/old", { "aspect-weaver": "*" }) });
    t.deepEqual(statuses(project), { dev: "unwoven", api: "unwoven" });
    init(t, project);
    t.deepEqual(
      Object.keys(contents(project)).filter((name) => name.endsWith("aspects.config.json")),
      ["apps/api/aspects.config.json"],
    );
    t.deepEqual(statuses(project), { dev: "weaves", api: "weaves" });
  }
});
