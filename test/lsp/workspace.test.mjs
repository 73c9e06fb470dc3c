import fs from "node:fs";
import { createRequire } from "node:module";
import test from "ava";
import { runBin } from "../cli/command-line.mjs";
import { Project } from "../support/project.mjs";
import { start } from "./session.mjs";

const { fileNameOf } = createRequire(import.meta.url)("../../dist/lsp/documents.js");

const tsconfig = (rest) => ({ compilerOptions: { lib: ["es2020"], types: [], module: "nodenext" }, ...rest });

const logging = (pointcut, rest) => ({
  aspects: [{ module: "./src/log.ts", advice: [{ kind: "before", method: "enter", pointcut }] }],
  ...rest,
});

const application = (folder, config, files) =>
  Object.fromEntries(
    Object.entries({
      "tsconfig.json": tsconfig({ include: ["src"] }),
      "aspects.config.json": config,
      "src/log.ts": "export function enter() {}\n",
      "src/jobs.ts": "export function run() {}\nexport function stop() {}\n",
      ...files,
    }).map(([name, content]) => [`${folder}/${name}`, content]),
  );

function workspace(files) {
  const project = new Project({ files });
  if (!files["./tsconfig.json"]) fs.rmSync(project.path("tsconfig.json"));
  return project;
}

test.serial("each file is planned in its own project, and a shared config counts them all", async (t) => {
  const extending = { extends: "../../shared/base.json" };
  const { folder } = workspace({
    "shared/base.json": { pointcuts: { jobs: "execution(* run())" } },
    ...application("apps/a", logging("jobs()", extending)),
    ...application("apps/b", logging("execution(* stop())", extending)),
    ...application("apps/broken", "{"),
    "apps/plain/tsconfig.json": tsconfig(),
    "apps/plain/jobs.ts": "export function run() {}\n",
  });
  const client = await start(t, folder);
  const [a, b, broken] = ["a", "b", "broken"].map((name) => `apps/${name}/src/jobs.ts`);
  client.open("shared/base.json");
  t.deepEqual(await client.lenses("shared/base.json"), ['"execution(* run())" | 2 join points']);
  for (const name of [a, b, broken, "apps/plain/jobs.ts"]) client.open(name);
  t.deepEqual(await client.lenses(a), ["run | before log.enter"]);
  t.deepEqual(await client.lenses(b), ["stop | before log.enter"]);
  t.deepEqual(await client.lenses(broken), []);
  t.deepEqual(await client.lenses("apps/plain/jobs.ts"), []);
  t.like(await client.diagnostics("apps/broken/aspects.config.json"), [{ code: 97002 }]);

  client.edit("shared/base.json", "run", "stop");
  t.deepEqual(await client.lenses(a), ["stop | before log.enter"]);
  client.close(broken);
  t.deepEqual(await client.diagnostics("apps/broken/aspects.config.json", ({ length }) => length === 0), []);
  t.is(await client.stop(), 0);
});

test.serial("a client that watches no files still hears of changes on disk", async (t) => {
  const project = workspace(application(".", logging("execution(* later())")));
  const client = await start(t, project.folder);
  client.open("aspects.config.json");
  t.like(await client.diagnostics("aspects.config.json"), [{ code: 97013 }]);
  project.write({ "src/new/later.ts": "export function later() {}\n" });
  await client.diagnostics("aspects.config.json", ({ length }) => length === 0);
  fs.rmSync(project.path("src/new"), { recursive: true });
  t.deepEqual(await client.lenses("aspects.config.json"), ['"execution(* later())" | 0 join points']);

  project.write({ "tsconfig.json": "{ oops" });
  t.is((await client.lenses("aspects.config.json")).length, 1);
  client.process.stdin.end();
  t.deepEqual(await client.exited, [1, null]);
});

test.serial("a client that watches files is asked to, and told to refresh its lenses", async (t) => {
  const project = workspace(application(".", logging("execution(* run())")));
  fs.renameSync(project.path("aspects.config.json"), project.path("later.json"));
  const client = await start(t, project.folder, {
    capabilities: {
      workspace: { didChangeWatchedFiles: { dynamicRegistration: true }, codeLens: { refreshSupport: true } },
    },
    initializationOptions: { runsCommands: true },
  });
  const heard = (name) => client.until(() => client.heard.find(({ method }) => method === name));
  t.like(client.capabilities, {
    hoverProvider: true,
    definitionProvider: undefined,
    executeCommandProvider: undefined,
  });
  t.is((await heard("client/registerCapability")).params.registrations[0].method, "workspace/didChangeWatchedFiles");
  client.open("src/jobs.ts");
  t.deepEqual(await client.lenses("src/jobs.ts"), []);

  fs.renameSync(project.path("later.json"), project.path("aspects.config.json"));
  const changes = [{ uri: client.uri("aspects.config.json"), type: 1 }];
  await client.connection.sendNotification("workspace/didChangeWatchedFiles", { changes });
  await heard("workspace/codeLens/refresh");
  t.deepEqual(await client.lenses("src/jobs.ts"), ["run | before log.enter"]);
});

test.serial("odd paths, a link, CRLF, a byte-order mark and astral characters keep every place right", async (t) => {
  const odd = "my app #1 100% @é";
  const project = workspace(
    application(odd, `\ufeff${JSON.stringify(logging("execution(* run())"), undefined, 2).replaceAll("\n", "\r\n")}`, {
      "tsconfig.json": tsconfig({ files: [], references: [{ path: "./tsconfig.app.json" }] }),
      "tsconfig.app.json": tsconfig({ include: ["src"] }),
      "src/log.ts": "\ufeff/* 𝒳 */ export function enter() {}\r\n",
      "src/jobs.ts": '\ufeffconst s = "\u2028";\r\n\r\n/* 😀 */ export function run() {}\r\n',
    }),
  );
  fs.symlinkSync(project.path(odd), project.path(`link to ${odd}`), "junction");
  const client = await start(t, project.path(`link to ${odd}`));
  for (const keepsMark of [true, false]) {
    for (const name of ["src/jobs.ts", "aspects.config.json"])
      client.open(name, project.read(`${odd}/${name}`).slice(keepsMark ? 0 : 1));
    t.deepEqual(await client.lenses("aspects.config.json"), ['"execution(* run())" | 1 join point']);
    const [{ range, command }] = await client.request("codeLens", "src/jobs.ts");
    t.deepEqual(range.start, { line: 2, character: 25 });
    t.is(command.arguments[0], client.uri("src/jobs.ts"));
    t.is(client.describe(command.arguments[2][0]), "src/log.ts: enter");
  }

  const untitled = { uri: "untitled:Untitled-1", languageId: "typescript", version: 1, text: "export {};" };
  await client.connection.sendNotification("textDocument/didOpen", { textDocument: untitled });
  t.is(await client.connection.sendRequest("textDocument/codeLens", { textDocument: untitled }), null);
});

test.serial("a referenced project that is not built is an error at the tsconfig, also after an edit", async (t) => {
  const { folder } = workspace({
    ...application("app", logging("execution(* run())"), {
      "tsconfig.json": tsconfig({ include: ["src"], references: [{ path: "../lib" }] }),
      "src/main.ts": 'import "../../lib/index.js";\n',
    }),
    "lib/tsconfig.json": { compilerOptions: { composite: true, outDir: "dist" } },
    "lib/index.ts": "export {};\n",
  });
  const client = await start(t, folder);
  client.open("app/aspects.config.json");
  t.like(await client.diagnostics("app/tsconfig.json"), [{ code: 97020 }]);
  client.edit("app/aspects.config.json", "run", "rnu");
  await client.diagnostics("app/aspects.config.json");
  t.like(await client.diagnostics("app/tsconfig.json"), [{ code: 97020 }]);

  // There has been no good plan, so the lenses are those of the latest.
  client.open("app/src/jobs.ts");
  t.deepEqual(await client.lenses("app/src/jobs.ts"), []);
  client.edit("app/src/jobs.ts", "run", "rnu");
  t.deepEqual(await client.lenses("app/src/jobs.ts"), ["rnu | before log.enter"]);
});

test("a URI with a drive letter is read however its colon is written", (t) => {
  for (const uri of ["file:///c%3A/my%20app/%231.ts", "file:///c:/my%20app/%231.ts"])
    t.is(fileNameOf(uri, { windows: true }), "c:/my app/#1.ts");
});

test("without --stdio the command says so, and does not wait", (t) => {
  t.like(runBin(".", ["lsp"]), { status: 1, stdout: "" });
});
