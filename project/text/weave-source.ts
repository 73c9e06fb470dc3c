// TypeScript in, woven TypeScript out, for every host that has a compiler of its own.
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import type { FilePlan } from "../../transformer/plan/plan.js";
import { hasSyntaxErrors, syntaxErrorsIn } from "../../transformer/syntax.js";
import { isImport } from "../../transformer/weave/file/top-level.js";
import { createTransformer } from "../../transformer/weave/index.js";
import { Failure, formatDiagnostics } from "../diagnostics.js";
import { print } from "./print.js";
import type { WovenText } from "./same-lines.js";

/** With no blank line after it. */
const OWN_JSDOC = /^\/\*\*[^]*\*\/[ \t]*\r?\n?[ \t]*$/;
const OF_THE_FILE = /@(?:jsx|\w+-\w|license|preserve|flow)|copyright/i;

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
): WovenText {
  refuseMisread(ts, source);
  const transformers = [createTransformer(ts, () => plan), ...(after ? [after] : [])];
  const result = ts.transform(source, transformers, { target: ts.ScriptTarget.ESNext, emitDecoratorMetadata });
  try {
    // A shebang and pragmas such as `@jsx` count only above all code, so the printer never sees them.
    const header = headerOf(ts, source);
    const text = header.replace(/./g, " ") + source.text.slice(header.length);
    const woven = Object.assign(Object.create(result.transformed[0] as object) as TS.SourceFile, { text });
    return print(ts, woven, banner === undefined ? header : withBanner(header, banner));
  } finally {
    // The transform has left its notes on the tree, which others use too.
    result.dispose();
  }
}

/** All that stands above the first statement, but for that statement's own JSDoc. */
function headerOf(ts: Compiler, file: TS.SourceFile): string {
  const [first] = file.statements;
  const above = file.text.slice(0, (first ?? file.endOfFileToken).getStart(file));
  const last = first && !isImport(ts, first) ? ts.getLeadingCommentRanges(above, 0)?.at(-1) : undefined;
  const comment = above.slice(last?.pos ?? above.length);
  return OWN_JSDOC.test(comment) && !OF_THE_FILE.test(comment) ? above.slice(0, last?.pos) : above;
}

/** The project's compiler may know syntax that this one does not. The printer would write its best guess. */
function refuseMisread(ts: Compiler, file: TS.SourceFile): void {
  if (!hasSyntaxErrors(file)) return;
  throw new Failure(
    `${formatDiagnostics(ts, syntaxErrorsIn(file), { pretty: false })}To weave a file, aspect-weaver reads it as ` +
      `TypeScript ${ts.version} does. If its syntax is newer than that, exclude it in the aspects' config.`,
  );
}

function withBanner(header: string, banner: string): string {
  return header.replace(/^(?:#!.*\r?\n)?/, (shebang) => `${shebang}${banner}\n`);
}
