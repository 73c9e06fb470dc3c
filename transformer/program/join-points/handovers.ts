// The functions that a project hands to others to call: as arguments, or as exports that a framework looks for.
import type * as TS from "typescript";
import type { Handover, Slot } from "../../model/join-points.js";
import { directivesOf, directiveText } from "../../syntax.js";
import { recordCrossFileRead, type ProgramContext, exportsOf, perChecker } from "../context.js";
import { pathOf } from "../modules/packages.js";
import { scan } from "../scan.js";
import { describeType } from "../types/types.js";
import { type Call, Callee, calleeOf } from "./callees.js";
import { isBuiltIn, isWrapping } from "./expressions.js";
import { inProject, namesAccessed, propertiesOf, reachedFrom, returnedBy } from "./values.js";

export const handedOver = perChecker((context, handover: Handover): ReadonlySet<TS.Node> => {
  const files = [...context.build.compiled];
  // Any function may hand over one of another file.
  for (const file of files) recordCrossFileRead(context, file);
  switch (handover.as) {
    case "argument": {
      const calls = inProject(context).calls.filter((call) => takersOf(context, call).some(handover.isTaker));
      return new Set(calls.flatMap(({ arguments: args }) => inSlot(context, args ?? [], handover.slot)));
    }
    case "export": {
      const exporting = files.filter((file) => handover.isFrom(pathOf(context, file)));
      return new Set(exporting.flatMap((file) => exportedBy(context, file, handover.isNamed)));
    }
    case "directive":
      return new Set(files.flatMap((file) => underDirective(context, file, handover.text)));
  }
});

/** `app[method](path, handler)` calls whichever method the type of `method` allows. */
const takersOf = perChecker((context, call: Call): Callee[] => {
  const { ts, checker } = context;
  const signature = call.arguments?.length && checker.getResolvedSignature(call);
  if (!signature) return [];
  const access = call.expression;
  if (!ts.isElementAccessExpression(access)) return [calleeOf(context, call) ?? []].flat();
  return namesAccessed(context, access)
    .flatMap((name) => checker.getTypeAtLocation(access.expression).getProperty(name)?.valueDeclaration ?? [])
    .map((declaration) => new Callee(context, declaration, signature, call));
});

function inSlot(context: ProgramContext, args: readonly TS.Node[], slot: Slot): TS.Node[] {
  if (slot === "any") return allIn(context, args);
  if (slot === "last") return workersIn(context, lastOf(context, args));
  if (typeof slot === "number") return workersIn(context, args.slice(slot, slot + 1));
  const properties = args.flatMap((argument) => propertiesOf(context, argument, slot.property));
  return workersIn(context, properties);
}

function exportedBy(context: ProgramContext, file: TS.SourceFile, isNamed: (name: string) => boolean): TS.Node[] {
  const exported = [...exportsOf(context, file)].flatMap(
    ([name, symbol]) => (isNamed(name) && symbol.declarations) || [],
  );
  return workersIn(context, exported);
}

function underDirective(context: ProgramContext, file: TS.SourceFile, text: string): TS.Node[] {
  const { ts } = context;
  if (!file.text.includes(text)) return [];
  const startsWithIt = ({ statements }: TS.BlockLike): boolean =>
    directivesOf(ts, statements).some((directive) => directiveText(directive) === text);
  const own = scan(context, file).functions.filter(({ body }) => body && ts.isBlock(body) && startsWithIt(body));
  return [...own, ...(startsWithIt(file) ? exportedBy(context, file, () => true) : [])];
}

/** Every function in these values, also inside wrappers and literals. */
function allIn(context: ProgramContext, nodes: readonly TS.Node[]): TS.Node[] {
  const { ts, checker } = context;
  const mayKeepFunctions = (call: Call): boolean =>
    !isBuiltIn(context, call) && describeType(context, checker.getTypeAtLocation(call)).kind !== "primitive";
  return functionsUnder(context, nodes, (value) => {
    if (ts.isArrayLiteralExpression(value)) return value.elements;
    if (ts.isObjectLiteralExpression(value)) return value.properties;
    return ts.isCallOrNewExpression(value) && mayKeepFunctions(value) ? (value.arguments ?? []) : [];
  });
}

/** The functions that do the work when these values are called: what a wrapper takes, else what a factory makes. */
function workersIn(context: ProgramContext, nodes: readonly TS.Node[], seen = new Set<TS.Node>()): TS.Node[] {
  const { ts, checker } = context;
  return functionsUnder(context, nodes, (value) => {
    if (ts.isArrayLiteralExpression(value)) return lastOf(context, value.elements);
    if (!ts.isCallExpression(value) || !isWrapping(context, value) || seen.has(value)) return [];
    const parameters = checker.getResolvedSignature(value)?.declaration?.parameters ?? [];
    const takesChain =
      parameters.some((one) => ts.isParameter(one) && one.dotDotDotToken) ||
      checker.getTypeAtLocation(value).getNumberIndexType() !== undefined;
    const inner = new Set(seen).add(value);
    const wrapped = workersIn(context, takesChain ? lastOf(context, value.arguments) : value.arguments, inner);
    return wrapped.length > 0 ? wrapped : workersIn(context, returnedBy(context, value), inner);
  });
}

/** The end of a chain of middleware. An error handler, which has four parameters, may follow it. */
function lastOf({ ts, checker }: ProgramContext, chain: readonly TS.Node[]): readonly TS.Node[] {
  const mayHandleRequests = (node: TS.Node): boolean => {
    const type = checker.getTypeAtLocation(node);
    return !(type.flags & ts.TypeFlags.StringLike) && type.getCallSignatures()[0]?.parameters.length !== 4;
  };
  const handlers = chain.filter(mayHandleRequests);
  return (handlers.length > 0 ? handlers : chain).slice(-1);
}

function functionsUnder(
  context: ProgramContext,
  roots: readonly TS.Node[],
  partsOf: (value: TS.Node) => readonly TS.Node[],
): TS.Node[] {
  const hasBody = (node: TS.Node): boolean => context.ts.isFunctionLike(node) && "body" in node && !!node.body;
  return reachedFrom(context, roots, partsOf).filter(hasBody);
}
