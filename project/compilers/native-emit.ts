// The native compiler takes no transformers. It is given woven TypeScript in place of the files on disk, and the source
// maps that it makes of that are led back to the sources.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import type { FilePlan } from "../../transformer/plan/plan.js";
import type { NativeModules, Sync } from "../../transformer/program/compiler-api/native/api.js";
import type { Program } from "../../transformer/program/compiler-api/program.js";
import { contains, hasModifier } from "../../transformer/syntax.js";
import { leadBack } from "../text/mappings.js";
import type { WovenText } from "../text/same-lines.js";
import { weaveSource } from "../text/weave-source.js";
import { compileClassically } from "./classic.js";
import type { CompilationInput, Emitted, PlanOf } from "./compilation.js";

/** The program of the files as they are written. */
interface Original {
  readonly ts: Compiler;
  readonly modules: NativeModules;
  readonly options: TS.CompilerOptions;
  readonly snapshot: Sync.Snapshot;
  readonly id: Sync.SyntheticProjectId;
}

interface Advised {
  readonly file: TS.SourceFile;
  readonly plan: FilePlan;
}

/** Or with a comment between the two words. */
const CONST_ENUM = /\bconst\s*(?:\benum\b|\/[/*])/;
const INLINE_MAP = /(?<=\n\/\/# sourceMappingURL=data:application\/json;base64,)\S+(?=\s*$)/;
const METADATA = /__metadata\("design:.*/g;
/** The compiler numbers its temporary variables and those for imports, of which woven code has more. */
const NUMBERING = /_(?:\d+|[a-z])\b/g;

export function listOutputs({ outputFiles }: Sync.EmitOutput): Emitted[] {
  return [...outputFiles].map(([fileName, { text, sourceFileName = "" }]) => ({
    fileName,
    text,
    source: sourceFileName,
  }));
}

export function hasConstEnum({ ts, files }: Program): boolean {
  const isOne = (node: TS.Node): boolean =>
    ts.isEnumDeclaration(node) && hasModifier(ts, node, ts.SyntaxKind.ConstKeyword);
  return files.some(
    (file) => file.origin !== "standard" && CONST_ENUM.test(file.text()) && contains(file.tree(), isOne),
  );
}

export function emitWoven({ ts, modules, options, snapshot, id }: Original, advised: readonly Advised[]): Emitted[] {
  const { emitDecoratorMetadata } = options;
  const woven = new Map(
    advised.map(({ file, plan }) => [
      file.fileName,
      { file, text: weaveSource(ts, file, plan, { emitDecoratorMetadata }) },
    ]),
  );
  const fileSystem = modules.fs.createFileSystemLayer([...woven].map(([name, { text }]) => [name, text.code]));
  const layered = snapshot.update({ fileSystem, ensurePrograms: [id] });
  const output = (layered.getProgram(id) as Sync.Program).getJavaScriptEmit([...woven.keys()]);
  layered.dispose();

  return listOutputs(output).map((emitted) => {
    const { file, text } = woven.get(emitted.source) as { file: TS.SourceFile; text: WovenText };
    const toSource = (map: string): string => mapToSource(map, text, file);
    if (emitted.fileName.endsWith(".map")) return { ...emitted, text: toSource(emitted.text) };
    if (!options.inlineSourceMap) return emitted;
    const inline = (data: string): string =>
      Buffer.from(toSource(Buffer.from(data, "base64").toString())).toString("base64");
    return { ...emitted, text: emitted.text.replace(INLINE_MAP, inline) };
  });
}

function mapToSource(json: string, woven: WovenText, source: TS.SourceFile): string {
  const map = JSON.parse(json) as { mappings: string; sourcesContent?: string[] };
  const content = map.sourcesContent && { sourcesContent: [source.text] };
  return JSON.stringify({ ...map, mappings: leadBack(map.mappings, woven), ...content });
}

/**
 * The sources whose woven output has other decorator metadata than what `emitUnwoven` gives for them. Metadata is made
 * from types, and those of woven code can be wider: behind `ReturnType<typeof f>`, advice on `f` makes `Object` of
 * `Number`. The classic compiler weaves after it has checked, so it emits the rare file in which that shows.
 */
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
