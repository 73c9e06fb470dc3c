// Plans and emits a project with the native compiler, and holds its plans against those of the classic one.
import assert from "node:assert/strict";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const ts = require("typescript");
const { withAspects } = require("../../dist/project/compilers/compilation.js");
const { classicSession } = require("../../dist/project/compilers/classic.js");
const { NativeSession } = require("../../dist/project/compilers/native.js");
const { isCompiled } = require("../../dist/transformer/program/compiler-api/program.js");
const { createWeaver, loadConfigOf } = require("../../dist/transformer/weaver.js");

const entry = (name) => require(`typescript-native/${name}`);

function plan(session, input, configPath) {
  const listed = session.compile(input);
  const config = loadConfigOf(listed.program, configPath);
  const compilation = withAspects(listed, config.config);
  return { compilation, weaver: createWeaver({ program: compilation.program, config }) };
}

function emitAll(compilation, planOf) {
  const files = compilation.program.files.filter(isCompiled).map((file) => file.tree());
  return compilation.javaScriptOf(files, planOf);
}

/** As plain data. */
export function outcomeOf({ problems, analysis }) {
  const said = problems.map(({ message, place }) => [place?.source.fileName, place?.start, message]);
  return JSON.parse(JSON.stringify({ said, plans: Object.fromEntries(analysis?.plan.files ?? []) }));
}

/** The JavaScript and the source maps, by file name. Throws if the two compilers' plans differ. */
export function emitNatively(input, { woven, configPath }) {
  const session = new NativeSession(ts, { ast: entry("ast"), fs: entry("fs"), sync: entry("sync") });
  try {
    if (!woven) return emitAll(session.compile(input), () => undefined);
    const { compilation, weaver } = plan(session, input, configPath);
    // Without it, the classic compiler lists the members of a union in the order in which it has met them.
    const stable = { ...input, options: { ...input.options, stableTypeOrdering: true } };
    assert.deepEqual(outcomeOf(weaver), outcomeOf(plan(classicSession(ts), stable, configPath).weaver));
    const isSound = !weaver.hasErrors && compilation.syntaxErrors().length === 0;
    return isSound ? emitAll(compilation, weaver.planOf) : [];
  } finally {
    session.close();
  }
}
