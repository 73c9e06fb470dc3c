import type * as TS from "typescript";
import { groupBy } from "../../group-by.js";
import { lazy, memoize } from "../../memo.js";
import {
  ancestorsOf,
  type DeclaredType,
  isSubtype,
  qualifiedName,
  type Type,
  type TypeWorld,
} from "../../model/types.js";
import { contains, forEachDescendant } from "../../syntax.js";
import { decoratorName, splitDecorator } from "../annotations/annotations.js";
import { indexAnnotations } from "../annotations/index.js";
import type { Context } from "../context.js";
import { scan } from "../scan.js";
import { isCompiled, type ProgramFile } from "../compiler-api/program.js";
import { type NamedType, typesIn, valueNamesIn } from "./declarations.js";
import { declaredOrigins } from "./declared-types.js";
import { tagNamesIn } from "../annotations/tags.js";
import { literalProperties } from "./literals.js";
import { displayType, type Origin, origins } from "./types.js";

export function describeWorld(context: Context): TypeWorld {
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
    isAssignable,
    literalProperties(type) {
      const origin = originOf(type);
      return origin ? literalProperties(origin.context, origin.type) : [];
    },
    display,
  };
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

function findingAnnotationNames(context: Context): TypeWorld["annotationNames"] {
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

function hasIdentifier({ ts }: Context, file: ProgramFile, name: string): boolean {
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
