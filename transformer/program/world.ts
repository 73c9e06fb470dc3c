import type * as TS from "typescript";
import { groupBy } from "../group-by.js";
import { lazy, memoize } from "../memo.js";
import { type DeclaredType, isSubtype, qualifiedName, type Type, type TypeWorld } from "../model/types.js";
import { forEachDescendant, unwrap } from "../syntax.js";
import { decoratorName, splitDecorator } from "./annotations.js";
import type { Context } from "./context.js";
import { declaredTypeAt, describeModule, describeObjectLiteral, isTypeDeclaration } from "./declared-types.js";
import { qualifierOf } from "./names.js";
import { scan } from "./scan.js";
import { displayType, origins } from "./types.js";

export function describeWorld(context: Context): TypeWorld {
  const { ts, program, build } = context;
  const project = [...build.compiled];
  const types = lazy(() => [
    ...new Set(
      [...project, ...program.getSourceFiles().filter((file) => !build.compiled.has(file))].flatMap((file) =>
        typesIn(context, file),
      ),
    ),
  ]);
  const byName = lazy(() => groupBy(types(), ({ name }) => name));
  const classes = lazy(() => types().filter(({ kind }) => kind === "class"));
  const projectClasses = lazy(() => classes().filter(({ origin }) => origin === "project"));
  const subclasses = lazy(() =>
    groupBy(
      projectClasses().flatMap((type) => type.supertypes().map((base) => ({ base, type }))),
      ({ base }) => base,
    ),
  );
  const tags = lazy(
    () =>
      new Set(
        project.flatMap(({ text }) => text.match(/(?<=(?:\/\*\*|\s\*|\w)\s+@|\/\*\*@)[\p{ID_Continue}$]+/gu) ?? []),
      ),
  );
  const projectNodes = <T extends TS.Node>(test: (node: TS.Node) => node is T): T[] => {
    const found: T[] = [];
    for (const file of project) forEachDescendant(file, (node) => void (test(node) && found.push(node)));
    return found;
  };
  const typeParameters = lazy(() => new Set(projectNodes(ts.isTypeParameterDeclaration).map(({ name }) => name.text)));

  const classesUnder = (base: DeclaredType): DeclaredType[] => {
    const ofProject =
      subclasses()
        .get(base)
        ?.map(({ type }) => type) ?? [];
    if (base.kind === "class") return [base, ...ofProject];
    const isOfSameLibrary = (type: DeclaredType): boolean =>
      base.origin === "library" && type.origin === "library" && type.segments[0] === base.segments[0];
    return [
      ...ofProject,
      ...classes().filter((type) => isOfSameLibrary(type) && isSubtype(type, base) && type.classReference()),
    ];
  };

  return {
    types: (name) => (name === undefined ? types() : (byName().get(name) ?? [])),
    classesUnder: memoize(classesUnder),
    annotationNames: lazy(() => [
      ...projectNodes(ts.isDecorator).map((decorator) =>
        decoratorName(context, splitDecorator(context, decorator).callee),
      ),
      ...program
        .getSourceFiles()
        .flatMap((file) => (program.isSourceFileDefaultLibrary(file) ? [] : valueNamesIn(context, file))),
    ]),
    hasTag: (matches) => [...tags()].some(matches),
    hasTypeParameter: (name) => typeParameters().has(name),
    isAssignable,
    display,
  };
}

/** The statements of a file and of its namespaces. */
function statementsIn(context: Context, node: TS.Node | undefined): TS.Node[] {
  const { ts } = context;
  if (node && ts.isModuleDeclaration(node)) return [node, ...statementsIn(context, node.body)];
  if (!node || !(ts.isSourceFile(node) || ts.isModuleBlock(node))) return [];
  return node.statements.flatMap((statement) =>
    ts.isModuleDeclaration(statement) ? statementsIn(context, statement) : statement,
  );
}

function typesIn(context: Context, file: TS.SourceFile): DeclaredType[] {
  const { ts, build } = context;
  const objectsIn = (expression: TS.Expression | undefined): DeclaredType[] => {
    const literal = expression && unwrap(ts, expression);
    if (!literal || !ts.isObjectLiteralExpression(literal)) return [];
    const inner = literal.properties
      .filter(ts.isPropertyAssignment)
      .flatMap(({ initializer }) => objectsIn(initializer));
    return [describeObjectLiteral(context, literal) ?? [], inner].flat();
  };
  const declared = statementsIn(context, file).flatMap((node) => {
    if (isTypeDeclaration(context, node)) return declaredTypeAt(context, node);
    if (ts.isModuleDeclaration(node)) return describeModule(context, node);
    if (ts.isExportAssignment(node)) return objectsIn(node.expression);
    return ts.isVariableStatement(node)
      ? node.declarationList.declarations.flatMap(({ initializer }) => objectsIn(initializer))
      : [];
  });
  const classes = build.compiled.has(file)
    ? scan(context, file).classes.map((node) => declaredTypeAt(context, node))
    : [];
  return [...declared, ...classes, describeModule(context, file)];
}

function valueNamesIn(context: Context, file: TS.SourceFile): string[][] {
  const { ts } = context;
  return statementsIn(context, file)
    .flatMap((node): readonly TS.NamedDeclaration[] =>
      ts.isVariableStatement(node) ? node.declarationList.declarations : ts.isFunctionDeclaration(node) ? [node] : [],
    )
    .flatMap((node) =>
      node.name && ts.isIdentifier(node.name) ? [[...qualifierOf(context, node).segments, node.name.text]] : [],
    );
}

function isAssignable(source: Type, target: Type): boolean | undefined {
  const [from, to] = [origins.get(source), origins.get(target)];
  return from && to && from.context === to.context
    ? from.context.checker.isTypeAssignableTo(from.type, to.type)
    : undefined;
}

function display(type: Type): string {
  const origin = origins.get(type);
  if (origin) return displayType(origin.context, origin.type);
  return type.kind === "declared" ? qualifiedName(type.declaration) : "name" in type ? type.name : "object";
}
