// Plans and emits a project with the native compiler, and holds its plans against those of the classic one.
import assert from "node:assert/strict";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const ts = require("typescript");
const { withAspects } = require("../../dist/transformer/hosts/aspect-roots.js");
const { classicSession } = require("../../dist/transformer/hosts/compilers/classic.js");
const { NativeSession } = require("../../dist/transformer/hosts/compilers/native.js");
const { isCompiled } = require("../../dist/transformer/program/seam/program.js");
const { createWeaver, loadConfigOf } = require("../../dist/transformer/weaver.js");

const entry = (name) => require(`typescript-native/${name}`);

function plan(session, input, configPath) {
  const listed = session.compile(input);
  const config = loadConfigOf(listed.program, configPath);
  const compilation = withAspects(listed, config.config);
  return { compilation, weaver: createWeaver({ program: compilation.program, config }) };
}

/** As plain data. */
export function outcomeOf({ problems, analysis }) {
  const said = problems.map(({ message, place }) => [place?.source.fileName, place?.start, message]);
  return JSON.parse(JSON.stringify({ said, plans: Object.fromEntries(analysis?.plan.files ?? []) }));
}

/** The JavaScript and the source maps, by file name. Throws if the two compilers' plans differ. */
export function emitNatively(input, configPath) {
  const session = new NativeSession(ts, { ast: entry("ast"), fs: entry("fs"), sync: entry("sync") });
  try {
    const { compilation, weaver } = plan(session, input, configPath);
    assert.deepEqual(outcomeOf(weaver), outcomeOf(plan(classicSession(ts), input, configPath).weaver));
    const files = weaver.hasErrors ? [] : compilation.program.files.filter(isCompiled).map((file) => file.tree());
    return compilation.javaScriptOf(files, weaver.planOf);
  } finally {
    session.close();
  }
}
