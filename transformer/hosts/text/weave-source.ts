// TypeScript in, woven TypeScript out, for every host that has a compiler of its own.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import type { FilePlan } from "../../plan/plan.js";
import { createTransformer } from "../../weave/index.js";
import { print } from "./print.js";
import type { MappedCode } from "./source-map.js";

export interface SourceSettings {
  readonly emitDecoratorMetadata?: boolean | undefined;
  /** A line to put first, after a shebang. */
  readonly banner?: string | undefined;
  /** Runs after the weave. */
  readonly after?: TS.TransformerFactory<TS.SourceFile> | undefined;
}

/** Types, decorators, JSX and comments stay, each on its line. */
export function weaveSource(
  ts: Compiler,
  source: TS.SourceFile,
  plan: FilePlan | undefined,
  { emitDecoratorMetadata, banner, after }: SourceSettings,
): MappedCode {
  // A shebang and pragmas such as `@jsx` count only above all code, so the weave never sees them.
  const header = source.text.slice(0, (source.statements[0] ?? source.endOfFileToken).getStart(source));
  const text = header.replace(/./g, " ") + source.text.slice(header.length);
  const file = ts.createSourceFile(source.fileName, text, ts.ScriptTarget.ESNext, true);

  const transformers = [createTransformer(ts, () => plan), ...(after ? [after] : [])];
  const { transformed } = ts.transform(file, transformers, { target: ts.ScriptTarget.ESNext, emitDecoratorMetadata });
  return print(ts, transformed[0] as TS.SourceFile, banner === undefined ? header : withBanner(header, banner));
}

function withBanner(header: string, banner: string): string {
  return header.replace(/^(?:#!.*\r?\n)?/, (shebang) => `${shebang}${banner}\n`);
}
