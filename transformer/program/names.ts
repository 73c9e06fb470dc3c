// Qualified names: the folders under the root, or a library's package, then namespaces, then the name itself.
import type * as TS from "typescript";
import type { Compiler } from "../compiler.js";
import type { Binding, DeclaredType } from "../model/types.js";
import { folderOf, relativePath } from "../paths.js";
import { rangeOf, userOf } from "../syntax.js";
import { type ProgramContext, perBuild } from "./context.js";
import { packageAt, pathOf } from "./modules/packages.js";

export interface Qualifier {
  readonly origin: DeclaredType["origin"];
  readonly segments: readonly string[];
}

const GLOBAL: Qualifier = { origin: "global", segments: [] };

function toSegments(path: string): string[] {
  const parts = path.normalize().split("/");
  return parts.filter((part) => part !== "" && part !== "..").map((part) => part.replaceAll(".", "-"));
}

/** `@nestjs/common` is `nestjs.common`, and `@types/pg` speaks for `pg`. */
export function libraryQualifier(name: string): Qualifier {
  const plain = name.startsWith("@types/") ? name.slice("@types/".length).replace("__", "/") : name;
  return { origin: "library", segments: toSegments(plain.replace(/^@|^node:/, "")) };
}

/** `isPackage`: the file has no name of its own in its package. */
const fileQualifier = perBuild((context, file: TS.SourceFile): Qualifier & { isPackage?: boolean } => {
  const { ts, build } = context;
  const folder = folderOf(pathOf(context, file));
  if (build.compiled.has(file)) return { origin: "project", segments: toSegments(relativePath(build.root, folder)) };
  if (!ts.isExternalModule(file) && file.isDeclarationFile) return GLOBAL;

  const installed = /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(folder)?.[1];
  const owner = packageAt(context, folder);
  const library = installed ?? (owner === packageAt(context, build.configFolder) ? undefined : owner?.name);
  if (library !== undefined) return { ...libraryQualifier(library), isPackage: true };
  return {
    origin: "library",
    segments: toSegments(relativePath(referencedOutput(context, folder) ?? build.root, folder)),
  };
});

/** The output folder of the referenced project that `folder` belongs to. It mirrors that project's root. */
function referencedOutput({ build }: ProgramContext, folder: string): string | undefined {
  return build.program.references
    .map(({ commandLine: { options } }) => options.declarationDir ?? options.outDir)
    .find((output) => output !== undefined && `${folder}/`.startsWith(`${output}/`));
}

/** What stands before the name of a class, an interface or a namespace that is declared at `node`. */
export function qualifierOf(context: ProgramContext, node: TS.Node): Qualifier {
  const { ts } = context;
  const namespace = ts.findAncestor(node.parent, ts.isModuleDeclaration);
  return namespace ? moduleName(context, namespace) : fileQualifier(context, node.getSourceFile());
}

/** The name of a file or a namespace, as the declaring type of the functions in it. */
export function moduleName(context: ProgramContext, node: TS.SourceFile | TS.ModuleDeclaration): Qualifier {
  const { ts } = context;
  if (ts.isSourceFile(node)) {
    const qualifier = fileQualifier(context, node);
    if (qualifier.origin === "global" || qualifier.isPackage) return qualifier;
    const name = node.fileName.replace(/^.*\/|(?:\.d)?\.[cm]?[jt]sx?$/g, "");
    return { origin: qualifier.origin, segments: [...qualifier.segments, ...toSegments(name)] };
  }
  if (node.flags & ts.NodeFlags.GlobalAugmentation) return GLOBAL;
  if (ts.isStringLiteral(node.name)) {
    return node.name.text.startsWith(".")
      ? fileQualifier(context, node.getSourceFile())
      : libraryQualifier(node.name.text);
  }
  const outer = qualifierOf(context, node);
  return isExportedWhole(ts, node) ? outer : { origin: outer.origin, segments: [...outer.segments, node.name.text] };
}

/** `export = name`: the namespace is the module itself. */
function isExportedWhole(ts: Compiler, { name, parent }: TS.ModuleDeclaration): boolean {
  if (!ts.isSourceFile(parent) && !ts.isModuleBlock(parent)) return false;
  return parent.statements.some(
    (node) =>
      ts.isExportAssignment(node) &&
      node.isExportEquals &&
      ts.isIdentifier(node.expression) &&
      node.expression.text === name.text,
  );
}

export function nameText(ts: Compiler, name: TS.PropertyName | TS.BindingName): string {
  if (ts.isPrivateIdentifier(name)) return name.text.slice(1);
  if (ts.isComputedPropertyName(name)) {
    return ts.isStringLiteralLike(name.expression) ? name.expression.text : `[${name.expression.getText()}]`;
  }
  return "text" in name ? name.text : name.getText().replace(/\s+/g, " ");
}

export type ValueHolder = TS.VariableDeclaration | TS.PropertyDeclaration | TS.PropertyAssignment | TS.ExportAssignment;

/** The variable, field, property or default export whose value the expression is. */
export function holderOf(ts: Compiler, expression: TS.Node): ValueHolder | undefined {
  const user = userOf(ts, expression);
  if (isFreezing(ts, user)) return holderOf(ts, user);
  if (ts.isVariableDeclaration(user)) return ts.isIdentifier(user.name) ? user : undefined;
  return ts.isPropertyDeclaration(user) || ts.isPropertyAssignment(user) || ts.isExportAssignment(user)
    ? user
    : undefined;
}

/** `Object.freeze(x)` and `Object.seal(x)` give `x` itself. */
export function isFreezing(ts: Compiler, node: TS.Node): node is TS.CallExpression {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return false;
  const { expression: owner, name } = node.expression;
  return ts.isIdentifier(owner) && owner.text === "Object" && (name.text === "freeze" || name.text === "seal");
}

export function holderName(ts: Compiler, holder: ValueHolder): string {
  return ts.isExportAssignment(holder) ? "default" : nameText(ts, holder.name);
}

export function className(ts: Compiler, node: TS.ClassLikeDeclaration): string {
  if (ts.isClassDeclaration(node)) return node.name?.text ?? "default";
  const holder = holderOf(ts, node);
  return holder ? holderName(ts, holder) : (node.name?.text ?? mixinName(ts, node) ?? "anonymous");
}

/** A class with no name is named after the function that returns it. */
function mixinName(ts: Compiler, node: TS.ClassExpression): string | undefined {
  const user = userOf(ts, node);
  const maker = ts.isReturnStatement(user) ? ts.findAncestor(user, ts.isFunctionLike) : user;
  if (!maker || !ts.isFunctionLike(maker)) return undefined;
  const holder = ts.isExpression(maker) ? holderOf(ts, maker) : undefined;
  return holder ? holderName(ts, holder) : maker.name && nameText(ts, maker.name);
}

/** The name by which the statements that follow can refer to a class or a variable. */
export function bindingOf(ts: Compiler, node: TS.ClassLikeDeclaration | TS.VariableDeclaration): Binding | undefined {
  if (ts.isClassDeclaration(node)) return node.name && { name: node.name.text, statement: rangeOf(node) };
  const variable = ts.isVariableDeclaration(node) ? node : holderOf(ts, node);
  if (!variable || !ts.isVariableDeclaration(variable) || !ts.isVariableStatement(variable.parent.parent))
    return undefined;
  return { name: holderName(ts, variable), statement: rangeOf(variable.parent.parent) };
}

/** Their names, outermost first. */
export function namespacesAround(ts: Compiler, node: TS.Node): string[] {
  const namespace = ts.findAncestor(node.parent, ts.isModuleDeclaration);
  return namespace ? [...namespacesAround(ts, namespace), namespace.name.text] : [];
}

export function isInsideCode(ts: Compiler, node: TS.Node): boolean {
  return ts.findAncestor(node.parent, (outer) => ts.isFunctionLike(outer) || ts.isClassLike(outer)) !== undefined;
}

/** `["api", "users"]` for the inner literal of the module-level `const api = { users: {} }`. */
export function objectPath(ts: Compiler, literal: TS.ObjectLiteralExpression): string[] | undefined {
  const holder = holderOf(ts, literal);
  if (!holder || isInsideCode(ts, holder)) return undefined;
  const outer = ts.isPropertyAssignment(holder) ? objectPath(ts, holder.parent) : [];
  return outer && [...outer, holderName(ts, holder)];
}
