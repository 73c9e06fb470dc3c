// What another package has composed. Its code is not woven, so nothing there can tell what an annotation was given.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { groupBy } from "../../collections.js";
import { lazy, memoize } from "../../memo.js";
import { decoratorsOf, forEachDescendant } from "../../syntax.js";
import { type ProgramContext, perChecker } from "../context.js";
import { isApi, isApiFile } from "../modules/packages.js";
import { carriedBy } from "./carried.js";
import { segmentsOf } from "./declarations.js";
import { markerKind } from "./markers.js";
import type { Carried } from "./decorator-tracer.js";

export function isMadeHere({ build }: ProgramContext, { calls }: Carried): boolean {
  return calls.every((call) => build.compiled.has(call.getSourceFile()));
}

/** The project's decorators that put on what another package has made, or may have made, of its annotation. */
export function decoratorsFromPackages(context: ProgramContext, annotation: TS.Declaration): TS.Decorator[] {
  const { build } = context;
  if (build.compiled.has(annotation.getSourceFile())) return [];
  const isMarker = markerKind(context, annotation) !== undefined;
  const isForeign = (carried: Carried): boolean =>
    carried.declaration === annotation
      ? !isMadeHere(context, carried)
      : isMarker && mayHide(context, carried.declaration, annotation);
  return decoratorsIn(context, undefined).filter((decorator) => carriedBy(context, decorator).some(isForeign));
}

const decoratorsIn = perChecker(({ ts, build }, _: undefined) => {
  const decorators: TS.Decorator[] = [];
  for (const file of build.compiled) forEachDescendant(file, (node) => void decorators.push(...decoratorsOf(ts, node)));
  return decorators;
});

/** A declaration file has no bodies. The type, or the JavaScript beside it, may still show that there is a marker. */
function mayHide(context: ProgramContext, declaration: TS.Declaration, marker: TS.Declaration): boolean {
  const file = declaration.getSourceFile();
  if (!file.isDeclarationFile || isApiFile(context, file)) return false;
  const [name = "", markerName = ""] = [declaration, marker].map((one) => segmentsOf(context, one).at(-1));
  const code = codeBeside(context, file);
  const mentions = code.text.includes(markerName) && code.namesUsedBy(name).has(markerName);
  return (mentions || isMadeByMarker(context, declaration)) && !markerKind(context, declaration);
}

/** `declare const Editors: Decorator` does not say which marker it was made of, only that one was. */
function isMadeByMarker(context: ProgramContext, declaration: TS.Declaration): boolean {
  const type = context.checker.getTypeAtLocation(declaration);
  return [type, ...type.getCallSignatures().map((signature) => signature.getReturnType())].some(
    ({ aliasSymbol }) => aliasSymbol?.name === "Decorator" && isApi(context, aliasSymbol),
  );
}

const codeBeside = perChecker(({ ts, build }, { fileName }: TS.SourceFile) => {
  const path = fileName.replace(/\.d\.([cm]?)ts$/, ".$1js");
  const text = build.host.readFile(path) ?? "";
  const definitions = lazy(() => definitionsIn(ts, ts.createSourceFile(path, text, ts.ScriptTarget.Latest)));
  const namesUsedBy = memoize((name: string) => {
    // The set grows while it is read.
    const names = new Set([name]);
    const note = (node: TS.Node): void => void (ts.isIdentifier(node) && names.add(node.text));
    for (const used of names) {
      for (const { node } of definitions().get(used) ?? []) forEachDescendant(node, note);
    }
    return names;
  });
  return { text, namesUsedBy };
});

/** The top level's `function Auth`, `const Auth = ...` and `exports.Auth = ...`, by name. */
function definitionsIn(ts: Compiler, { statements }: TS.SourceFile): ReadonlyMap<string, readonly { node: TS.Node }[]> {
  const definedBy = (node: TS.Node): { name: string; node: TS.Node }[] => {
    if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap(definedBy);
    if (ts.isExpressionStatement(node)) return definedBy(node.expression);
    const { name } = (ts.isBinaryExpression(node) ? node.left : node) as TS.NamedDeclaration;
    return name && ts.isIdentifier(name) ? [{ name: name.text, node }] : [];
  };
  // `exports.Auth = exports.Requires = void 0` only announces the names.
  const isAnnouncement = (node: TS.Node): boolean =>
    ts.isBinaryExpression(node) ? isAnnouncement(node.right) : ts.isVoidExpression(node);
  return groupBy(
    statements.flatMap(definedBy).filter(({ node }) => !isAnnouncement(node)),
    ({ name }) => name,
  );
}
