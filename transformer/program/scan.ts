import type * as TS from "typescript";
import type { Compiler } from "../compiler.js";
import { memoizeWeakly } from "../memo.js";
import { forEachDescendant } from "../syntax.js";
import type { ProgramContext } from "./context.js";

/** The nodes of interest in one file, in source order, from a single walk that asks the checker nothing. */
export interface Scan {
  readonly functions: TS.FunctionLikeDeclaration[];
  readonly classes: TS.ClassLikeDeclaration[];
  readonly calls: (TS.CallExpression | TS.NewExpression)[];
  readonly handlers: TS.CatchClause[];
  readonly decorators: TS.Decorator[];
}

/** A watcher or an editor hands the same tree to one build after another. */
const scansBy = memoizeWeakly((ts: Compiler) => memoizeWeakly((file: TS.SourceFile) => walk(ts, file)));

export function scan({ ts }: Pick<ProgramContext, "ts">, file: TS.SourceFile): Scan {
  return scansBy(ts)(file);
}

function walk(ts: Compiler, file: TS.SourceFile): Scan {
  const found: Scan = { functions: [], classes: [], calls: [], handlers: [], decorators: [] };
  forEachDescendant(file, (node) => {
    if (ts.isToken(node)) return "skip";
    if (ts.isCallOrNewExpression(node)) found.calls.push(node);
    else if (ts.isFunctionLike(node)) {
      if ("body" in node && node.body) found.functions.push(node);
    } else if (ts.isClassLike(node)) found.classes.push(node);
    else if (ts.isCatchClause(node)) found.handlers.push(node);
    else if (ts.isDecorator(node)) found.decorators.push(node);
    else if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return "skip";
    return undefined;
  });
  for (const nodes of Object.values(found) as TS.Node[][]) {
    nodes.sort((left, right) => left.pos - right.pos || left.end - right.end);
  }
  return found;
}
