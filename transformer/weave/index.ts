// Carries out a file's plan. The plan names nodes by their range, so any parse of the same text will do.
import type * as TS from "typescript";
import { countLeading, groupBy } from "../collections.js";
import type { Compiler } from "../compiler.js";
import type { Binding } from "../model/types.js";
import type { FilePlan, SitePlan } from "../plan/plan.js";
import { type Edit, rewriting } from "./edit.js";
import { fieldEdits } from "./fields/edits.js";
import { argumentEdits, decoratorEdits, ownDecoratorEdits } from "./file/annotation.js";
import { FileScope } from "./file/file-scope.js";
import { splitEdits } from "./file/split-advice.js";
import { completeTopLevel } from "./file/top-level.js";
import { forwardAsyncArguments } from "./sites/arguments.js";
import { weaveCall } from "./sites/call.js";
import { announceInside, cutMarkedLists } from "./sites/classes.js";
import { addConstructor, weaveExecution } from "./sites/execution.js";
import { weaveHandler, weaveRejectionHandler } from "./sites/handler.js";
import { holderEdits } from "./sites/self-reference.js";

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
    if (here.some((edit) => edit.removes)) return following;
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

function editsOf(scope: FileScope): Edit[] {
  const { ts, js, plan } = scope;
  const tell = (
    what: "announceAspect" | "announceClass" | "publish",
    key: string,
    binding: Binding,
    path: readonly string[] = [],
  ): Edit =>
    afterBinding(scope, binding, (value) => js.do(scope.runtime(what, js.literal(key), js.member(value, ...path))));
  return [
    ...argumentEdits(scope),
    // A function's own advice goes around what these make of its parameters.
    ...fieldEdits(scope),
    ...plan.sites.filter(({ kind }) => kind !== "handler").flatMap((site) => siteEdit(scope, site)),
    // A rejection handler may be an advised function or call itself.
    ...plan.sites.filter(({ kind }) => kind === "handler").flatMap((site) => siteEdit(scope, site)),
    ...plan.assertions.map((range) => rewriting(range, ts.isCallExpression, () => js.undefined())),
    ...decoratorEdits(scope),
    ...ownDecoratorEdits(scope),
    ...plan.announcedClasses.flatMap((type) =>
      type.inside ? rewriting(type.inside, ts.isClassLike, (node) => announceInside(scope, type, node)) : [],
    ),
    ...plan.announcedClasses.flatMap(({ key, binding, path }) =>
      binding ? tell("announceClass", key, binding, path) : [],
    ),
    ...plan.announcedMarkers.map(({ key, binding }) => tell("publish", key, binding)),
    ...plan.announcedAspects.flatMap(({ key, binding }) => (binding ? tell("announceAspect", key, binding) : [])),
    ...holderEdits(scope),
    ...splitEdits(scope),
  ];
}

function siteEdit(scope: FileScope, site: SitePlan): Edit | [] {
  const { ts } = scope;
  switch (site.kind) {
    case "call":
      return rewriting(site.range, ts.isCallOrNewExpression, (node) => weaveCall(scope, site, node));
    case "get":
    case "set":
      return [];
    case "handler":
      return {
        range: site.range,
        fits: (node) => ts.isCatchClause(node) || ts.isExpression(node),
        rewrite: (node) =>
          ts.isCatchClause(node)
            ? weaveHandler(scope, site, node)
            : weaveRejectionHandler(scope, site, node as TS.Expression),
      };
    case "execution":
      return {
        range: site.range,
        fits: (node) => ts.isClassLike(node) || ts.isFunctionLike(node),
        rewrite: (node) =>
          ts.isClassLike(node)
            ? addConstructor(scope, site, node)
            : weaveExecution(scope, site, node as TS.FunctionLikeDeclaration),
      };
  }
}

function afterBinding(
  scope: FileScope,
  { name, statement }: Binding,
  tell: (value: TS.Expression) => TS.Statement,
): Edit {
  return {
    range: statement,
    fits: (node) => scope.ts.isClassDeclaration(node) || scope.ts.isVariableStatement(node),
    follow: (node) => tell(scope.declaredBy(node, name)),
  };
}
