// Decorator metadata is made from types, and the native compiler sees those of the woven code. They can be wider than
// the source's: behind `ReturnType<typeof f>`, advice on `f` makes `Object` of `Number`. The classic compiler weaves
// after it has checked, so it emits the rare file in which that shows.
import type { Compiler } from "../../transformer/compiler.js";
import { compileClassically } from "./classic.js";
import type { CompilationInput, Emitted, PlanOf } from "./compilation.js";

const METADATA = /__metadata\("design:.*/g;
/** The compiler numbers its temporary variables and those for imports, of which woven code has more. */
const NUMBERING = /_(?:\d+|[a-z])\b/g;

/** The sources whose woven output has other metadata than what `emitUnwoven` gives for them. */
export function withChangedMetadata(
  woven: readonly Emitted[],
  emitUnwoven: (sources: readonly string[]) => readonly Emitted[],
): string[] {
  const decorated = woven.filter((output) => metadataIn(output) !== "");
  const unwoven = emitUnwoven(decorated.map(({ source }) => source));
  const expected = new Map(unwoven.map((output) => [output.fileName, metadataIn(output)]));
  return decorated.filter((output) => metadataIn(output) !== expected.get(output.fileName)).map(({ source }) => source);
}

function metadataIn({ fileName, text }: Emitted): string {
  const calls = fileName.endsWith(".map") ? [] : (text.match(METADATA) ?? []);
  return calls.join("\n").replace(NUMBERING, "_");
}

/** The JavaScript and the source maps of these sources. */
export function emitClassically(
  ts: Compiler,
  input: CompilationInput,
  sources: readonly string[],
  planOf: PlanOf,
): Emitted[] {
  const options = { ...input.options, noEmit: false, noEmitOnError: false, emitDeclarationOnly: false };
  const compilation = compileClassically(ts, { ...input, options });
  const files = sources.flatMap((fileName) => compilation.program.file(fileName)?.tree() ?? []);
  return compilation.javaScriptOf(files, planOf).filter(({ fileName }) => !/\.d\.[cm]?ts(?:\.map)?$/.test(fileName));
}
