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
import type { Emitted } from "./compilation.js";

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
    const mend = (map: string): string => mendMap(map, text, file);
    if (emitted.fileName.endsWith(".map")) return { ...emitted, text: mend(emitted.text) };
    if (!options.inlineSourceMap) return emitted;
    const inline = (data: string): string =>
      Buffer.from(mend(Buffer.from(data, "base64").toString())).toString("base64");
    return { ...emitted, text: emitted.text.replace(INLINE_MAP, inline) };
  });
}

function mendMap(json: string, woven: WovenText, source: TS.SourceFile): string {
  const map = JSON.parse(json) as { mappings: string; sourcesContent?: string[] };
  const content = map.sourcesContent && { sourcesContent: [source.text] };
  return JSON.stringify({ ...map, mappings: leadBack(map.mappings, woven), ...content });
}
