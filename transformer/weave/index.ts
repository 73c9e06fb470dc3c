// Carries out a file's plan. The plan names nodes by their range, so any parse of the same text will do.
import type * as TS from "typescript";
import type { Compiler } from "../compiler.js";
import { countLeading, groupBy } from "../collections.js";
import type { FilePlan } from "../plan/plan.js";
import { forwardAsyncArguments } from "./sites/async-arguments.js";
import type { Edit } from "./edit.js";
import { editsOf } from "./edits.js";
import { FileScope } from "./file/file-scope.js";
import { cutMarkedLists } from "./file/metadata.js";
import { completeTopLevel } from "./file/top-level.js";

/** Leaves alone the files for which `planOf` has no plan. */
export function createTransformer(
  ts: Compiler,
  planOf: (file: TS.SourceFile) => FilePlan | undefined,
): TS.TransformerFactory<TS.SourceFile> {
  return (context) => {
    cutMarkedLists(ts, context);
    forwardAsyncArguments(ts, context);
    return (file) => {
      const plan = planOf(file);
      return plan ? weaveFile(ts, context, file, plan) : file;
    };
  };
}

function weaveFile(
  ts: Compiler,
  context: TS.TransformationContext,
  file: TS.SourceFile,
  plan: FilePlan,
): TS.SourceFile {
  const scope = new FileScope(ts, context, plan, file.text);
  const edits = editsOf(scope);
  const byEnd = groupBy(edits, ({ range }) => range.end);
  const ends = [...byEnd.keys()].sort((left, right) => left - right);
  const pending = new Set(edits);

  const visit = (node: TS.Node): TS.VisitResult<TS.Node> => {
    // A node that an earlier transformer made has no range, and may hold anything.
    if (node.pos >= 0 && !hasBetween(ends, node.pos, node.end)) return node;
    const original = ts.getOriginalNode(node);
    const here =
      byEnd
        .get(original.end)
        ?.filter((edit) => edit.range.pos === original.pos && edit.fits(node) && pending.delete(edit)) ?? [];
    const edited = here.reduce(
      (current, edit) => edit.rewrite?.(current) ?? current,
      ts.visitEachChild(node, visit, context),
    );
    const following = here.flatMap((edit) => edit.follow?.(edited) ?? []);
    return following.length > 0 ? [edited, ...following] : edited;
  };

  const visited = ts.visitEachChild(file, visit, context);
  refuseLeftovers(file, [...pending]);
  const statements = context.factory.createNodeArray(completeTopLevel(scope, visited.statements));
  return context.factory.updateSourceFile(visited, ts.setTextRange(statements, visited.statements));
}

/** Whether a sorted list has a number in `(low, high]`. */
function hasBetween(sorted: readonly number[], low: number, high: number): boolean {
  return (sorted[countLeading(sorted, (end) => end <= low)] ?? Infinity) <= high;
}

function refuseLeftovers(file: TS.SourceFile, [edit]: readonly Edit[]): void {
  if (!edit) return;
  const { line } = file.getLineAndCharacterOfPosition(Math.min(edit.range.end, file.text.length));
  throw new Error(
    `aspect-weaver: ${file.fileName}:${line + 1} is no longer the code that was matched. ` +
      "Another transformer has replaced it; put aspect-weaver before that one.",
  );
}
