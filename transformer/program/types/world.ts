import { isBuiltin } from "node:module";
import type * as TS from "typescript";
import { groupBy } from "../../collections.js";
import { lazy, memoize } from "../../memo.js";
import {
  ancestorsOf,
  type DeclaredType,
  isSubtype,
  qualifiedName,
  type Type,
  type TypeWorld,
} from "../../model/types.js";
import { foldersFrom } from "../../paths.js";
import { contains, forEachDescendant } from "../../syntax.js";
import { decoratorName, splitDecorator } from "../annotations/annotations.js";
import { indexAnnotations } from "../annotations/index.js";
import { tagNamesIn } from "../annotations/tags.js";
import { isCompiled, type ProgramFile } from "../compiler-api/program.js";
import type { ProgramContext } from "../context.js";
import { qualifierOf } from "../names.js";
import { scan } from "../scan.js";
import { declaredTypeAt, describeModule, describeObjectLiteral, isTypeDeclaration } from "./declared-types.js";
import { heldBy, objectLiteralIn } from "./holders.js";
import { declaredOrigins, displayType, literalProperties, type Origin, origins } from "./types.js";

export function describeWorld(context: ProgramContext): TypeWorld {
  const { ts, program, build } = context;
  const project = [...build.compiled];
  const own = program.files.filter(isCompiled);
  const libraries = program.files.filter((file) => !isCompiled(file));

  const describe = (types: readonly NamedType[] = []): DeclaredType[] => unique(types.map((type) => type.describe()));
  const inLibrary = memoize((file: ProgramFile) => typesIn(context, file.tree()));
  const inProject = lazy(() => project.flatMap((file) => typesIn(context, file)));
  const inProjectByName = lazy(() => groupBy(inProject(), ({ name }) => name));
  const projectTypes = lazy(() => describe(inProject()));
  const allTypes = lazy(() => describe([...inProject(), ...libraries.flatMap(inLibrary)]));
  const typesNamed = memoize((name: string) => {
    const elsewhere = libraries.filter((file) => mayDeclare(file, name)).flatMap(inLibrary);
    return describe([...(inProjectByName().get(name) ?? []), ...elsewhere.filter((type) => type.name === name)]);
  });
  const tagsIn = memoize((files: readonly ProgramFile[]) => unique(files.flatMap(({ text }) => tagNamesIn(text()))));
  const typeParameters = lazy(
    () => new Set(nodesIn(project, ts.isTypeParameterDeclaration).map(({ name }) => name.text)),
  );

  return {
    types: (name) => (name === undefined ? allTypes() : typesNamed(name)),
    projectTypes: (name) => (name === undefined ? projectTypes() : describe(inProjectByName().get(name))),
    classesUnder: findingClasses(projectTypes, allTypes),
    annotationNames: findingAnnotationNames(context),
    annotations: indexAnnotations(context),
    hasTag: (matches) => [own, libraries].some((files) => tagsIn(files).some(matches)),
    hasTypeParameter: (name) => typeParameters().has(name),
    hasIdentifier: (name) => [...own, ...libraries].some((file) => hasIdentifier(context, file, name)),
    isInPackage: (segments) =>
      isInstalled(context, segments) && !projectTypes().some((type) => type.segments.includes(segments[0] ?? "")),
    isAssignable,
    literalProperties(type) {
      const origin = originOf(type);
      return origin ? literalProperties(origin.context, origin.type) : [];
    },
    display,
  };
}

function isInstalled({ build }: ProgramContext, [first = "", second = ""]: readonly string[]): boolean {
  const manifests = [first, `@${first}/${second}`].map((name) => `node_modules/${name}/package.json`);
  return (
    isBuiltin(first) ||
    foldersFrom(build.configFolder).some((folder) => manifests.some((one) => build.host.fileExists(`${folder}/${one}`)))
  );
}

/** Spares a standard library its parse. Other files are types themselves, named after their path or their package. */
function mayDeclare({ origin, text }: ProgramFile, name: string): boolean {
  return origin !== "standard" || name === "globalThis" || text().includes(name);
}

function unique<T>(items: readonly T[]): T[] {
  return [...new Set(items)];
}

function nodesIn<T extends TS.Node>(files: readonly TS.SourceFile[], test: (node: TS.Node) => node is T): T[] {
  const found: T[] = [];
  for (const file of files) forEachDescendant(file, (node) => void (test(node) && found.push(node)));
  return found;
}

/** The classes that are known to implement an interface are those of the project, and of the interface's library. */
function findingClasses(projectTypes: () => DeclaredType[], allTypes: () => DeclaredType[]): TypeWorld["classesUnder"] {
  const isClass = ({ kind }: DeclaredType): boolean => kind === "class";
  const linksByBase = lazy(() => {
    const classes = projectTypes().filter(isClass);
    const links = classes.flatMap((type) => ancestorsOf(type).map((base) => ({ base, type })));
    return groupBy(links, ({ base }) => base);
  });
  return memoize((base) => {
    const ofProject = (linksByBase().get(base) ?? []).map(({ type }) => type);
    if (isClass(base)) return [base, ...ofProject];
    if (base.origin !== "library") return ofProject;
    const ofLibrary = allTypes().filter((type) => type.origin === "library" && type.segments[0] === base.segments[0]);
    return [
      ...ofProject,
      ...ofLibrary.filter((type) => isClass(type) && isSubtype(type, base) && type.classReference()),
    ];
  });
}

function findingAnnotationNames(context: ProgramContext): TypeWorld["annotationNames"] {
  const { program, build } = context;
  const inUse = lazy(() =>
    [...build.compiled]
      .flatMap((file) => scan(context, file).decorators)
      .map((one) => decoratorName(context, splitDecorator(context, one).callee)),
  );
  return memoize((name: string = "") => {
    const files = program.files.filter(({ origin, text }) => origin !== "standard" && text().includes(name));
    return [...inUse(), ...files.flatMap((file) => valueNamesIn(context, file.tree()))];
  });
}

function hasIdentifier({ ts }: ProgramContext, file: ProgramFile, name: string): boolean {
  const isIt = (node: TS.Node): boolean =>
    (ts.isMemberName(node) || ts.isStringLiteral(node)) && (node.text === name || node.text === `#${name}`);
  return file.text().includes(name) && contains(file.tree(), isIt);
}

function originOf(type: Type): Origin | undefined {
  return origins.get(type) ?? (type.kind === "declared" ? declaredOrigins.get(type.declaration)?.() : undefined);
}

function isAssignable(source: Type, target: Type): boolean | undefined {
  const [from, to] = [originOf(source), originOf(target)];
  if (!from || from.context !== to?.context) return undefined;
  return from.context.checker.isTypeAssignableTo(from.type, to.type);
}

function display(type: Type): string {
  const origin = origins.get(type);
  if (origin) return displayType(origin.context, origin.type);
  if (type.kind === "declared") return qualifiedName(type.declaration);
  return "name" in type ? type.name : "object";
}

/** The statements of a file and of its namespaces. */
function statementsIn(context: ProgramContext, node: TS.Node | undefined): TS.Node[] {
  const { ts } = context;
  if (node && ts.isModuleDeclaration(node)) return [node, ...statementsIn(context, node.body)];
  if (!node || !(ts.isSourceFile(node) || ts.isModuleBlock(node))) return [];
  return node.statements.flatMap((statement) =>
    ts.isModuleDeclaration(statement) ? statementsIn(context, statement) : statement,
  );
}

/** To describe a type may cost a question to the checker. To tell its name costs none. */
interface NamedType {
  readonly name: string;
  describe(): DeclaredType;
}

function typesIn(context: ProgramContext, file: TS.SourceFile): NamedType[] {
  const classes = context.build.compiled.has(file) ? scan(context, file).classes : [];
  const known = (type: DeclaredType): NamedType => ({ name: type.name, describe: () => type });
  const declaredBy = (node: TS.Node): NamedType | NamedType[] =>
    isTypeDeclaration(context, node)
      ? { name: node.name?.text ?? "default", describe: () => declaredTypeAt(context, node) }
      : holdersDeclaredBy(context, node).map(known);
  return [
    ...statementsIn(context, file).flatMap(declaredBy),
    ...classes.map((node) => known(declaredTypeAt(context, node))),
    known(describeModule(context, file)),
  ];
}

/** Namespaces, and the objects that variables hold. */
function holdersDeclaredBy(context: ProgramContext, statement: TS.Node): DeclaredType[] {
  const { ts } = context;
  if (ts.isModuleDeclaration(statement)) return [describeModule(context, statement)];
  if (ts.isExportAssignment(statement)) return objectsIn(context, statement.expression);
  if (!ts.isVariableStatement(statement)) return [];
  return statement.declarationList.declarations.flatMap((variable) =>
    variable.initializer ? objectsIn(context, variable.initializer) : (heldBy(context, variable) ?? []),
  );
}

function objectsIn(context: ProgramContext, expression: TS.Expression): DeclaredType[] {
  const literal = objectLiteralIn(context.ts, expression);
  if (!literal) return [];
  const inner = literal.properties
    .filter(context.ts.isPropertyAssignment)
    .flatMap(({ initializer }) => objectsIn(context, initializer));
  return [describeObjectLiteral(context, literal) ?? [], inner].flat();
}

/** The qualified names of the functions and variables, any of which could be a decorator. */
function valueNamesIn(context: ProgramContext, file: TS.SourceFile): string[][] {
  const { ts } = context;
  const declaredBy = (node: TS.Node): readonly TS.NamedDeclaration[] => {
    if (ts.isVariableStatement(node)) return node.declarationList.declarations;
    return ts.isFunctionDeclaration(node) ? [node] : [];
  };
  return statementsIn(context, file)
    .flatMap(declaredBy)
    .flatMap((node) =>
      node.name && ts.isIdentifier(node.name) ? [[...qualifierOf(context, node).segments, node.name.text]] : [],
    );
}
