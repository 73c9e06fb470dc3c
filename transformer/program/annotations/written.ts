// Finds annotations by searching whole files, so also those that stand where no join point can be.
import type * as TS from "typescript";
import { countLeading } from "../../collections.js";
import type { Compiler } from "../../compiler.js";
import type { AnnotationName, OwnDecorators, WrittenAnnotation } from "../../model/annotations.js";
import { decoratorsOf, forEachDescendant, rangeOf } from "../../syntax.js";
import type { ProgramContext } from "../context.js";
import { apiNameOf, pathOf } from "../modules/packages.js";
import { qualifierOf } from "../names.js";
import { scan } from "../scan.js";
import { describeTag, ownAnnotationsOf, splitDecorator } from "./annotations.js";
import { segmentsOf } from "./declarations.js";
import { aspectOfAnnotation, markersByName, mayHaveAspectAnnotations, mayHaveMarkers } from "./markers.js";
import { type Tag, tagNamesIn, tagsAt } from "./tags.js";

/** These describe all kinds of declaration, and ask for no advice. */
const DOCUMENTING = new Set(
  `alpha author beta default deprecated example experimental hidden ignore internal override private protected public
  readonly remarks see since todo version`.split(/\s+/),
);

export function findWithOptions(
  context: ProgramContext,
  names: ReadonlySet<string>,
  isWanted: (fileName: string) => boolean,
): WrittenAnnotation[] {
  const mayBeAnywhere = mayHaveMarkers(context) || mayHaveAspectAnnotations(context);
  const hasName = (text: string): boolean => [...names].some((name) => text.includes(`@${name}`));
  const takesOptions = (use: AnnotationName): boolean =>
    names.has(use.name) ||
    (use.segments ? use.isMarker() || use.aspect() !== undefined : markersByName(context).has(use.name));
  return [...context.build.compiled]
    .filter((file) => (mayBeAnywhere || hasName(file.text)) && isWanted(pathOf(context, file)))
    .flatMap((file) => findWritten(context, file, takesOptions));
}

export function findWritten(
  context: ProgramContext,
  file: TS.SourceFile,
  isNamed: (annotation: AnnotationName) => boolean,
): WrittenAnnotation[] {
  const { ts } = context;
  const signs = Array.from(file.text.matchAll(/@/g), ({ index }) => index);
  if (signs.length === 0) return [];
  const hasSign = ({ pos, end }: TS.Node): boolean => (signs[countLeading(signs, (sign) => sign < pos)] ?? end) < end;
  const hasTags = tagNamesIn(file.text).some((name) => isNamed(namedTag(name)));
  const found: WrittenAnnotation[] = [];
  const comments = new Set<number>();
  const tagsBefore = (node: TS.Node): Pick<WrittenAnnotation, "use" | "doubt">[] =>
    [
      ...(ts.getTrailingCommentRanges(file.text, node.pos) ?? []),
      ...(ts.getLeadingCommentRanges(file.text, node.pos) ?? []),
    ]
      .filter(({ pos }) => !comments.has(pos) && comments.add(pos))
      .flatMap((comment) => tagsAt(node, comment))
      .filter(({ name, isMention }) => !isMention && !DOCUMENTING.has(name))
      .map((tag) => ({ use: describeTag(context, tag), doubt: doubtAbout(tag) }));

  forEachDescendant(file, (node) => {
    if (!hasSign(node)) return "skip";
    const decorators = decoratorsOf(ts, node).length > 0 ? ownAnnotationsOf(context, node) : [];
    const tags = hasTags && !ts.isJsxText(node) ? tagsBefore(node) : [];
    const uses = [...decorators.filter(({ segments }) => segments).map((use) => ({ use, doubt: undefined })), ...tags];
    for (const { use, doubt } of uses.filter((one) => isNamed(one.use)))
      found.push({
        use,
        doubt,
        file: pathOf(context, file),
        on: kindOf(ts, node),
        inheritedMethods: () => inheritedMethods(context, node),
      });
    return undefined;
  });
  return found;
}

function doubtAbout({ followsExample, followsProse }: Tag): WrittenAnnotation["doubt"] {
  if (followsExample) return "example";
  return followsProse ? "prose" : undefined;
}

/** For a first look, which must not miss a marker. */
function namedTag(name: string): AnnotationName {
  return { name, segments: undefined, isMarker: () => true, aspect: () => undefined };
}

function kindOf(ts: Compiler, given: TS.Node): WrittenAnnotation["on"] {
  const node = ts.isVariableStatement(given) ? (given.declarationList.declarations[0]?.initializer ?? given) : given;
  if (ts.isClassLike(node) || (ts.isClassLike(node.parent) && ts.isModifierLike(node))) return "class";
  if (ts.isInterfaceDeclaration(node)) return "interface";
  if (ts.isParameter(node)) return "parameter";
  if (ts.isTypeElement(node) || ts.isFunctionLike(node)) return "body" in node && node.body ? "other" : "signature";
  return ts.isPropertyDeclaration(node) ? "field" : "other";
}

/** Those of the standard library are left out. */
function inheritedMethods(context: ProgramContext, node: TS.Node): ReturnType<WrittenAnnotation["inheritedMethods"]> {
  const { ts, checker, build } = context;
  const members = ts.isClassDeclaration(node) ? checker.getTypeAtLocation(node).getProperties() : [];
  return members
    .flatMap(({ valueDeclaration: member }) => (member && ts.isMethodDeclaration(member) ? member : []))
    .filter((method) => method.parent !== node && qualifierOf(context, method).origin !== "global")
    .map((method) => {
      const file = method.getSourceFile();
      return {
        label: segmentsOf(context, method).join("."),
        file: build.compiled.has(file) ? pathOf(context, file) : undefined,
      };
    });
}

/**
 * Standard decorators go, since not every host lowers them. Experimental ones must stay: the compiler writes
 * `design:paramtypes` only for what has one.
 */
export function ownDecoratorsIn(context: ProgramContext, file: TS.SourceFile): OwnDecorators {
  const { ts, program } = context;
  const classes = file.text.includes("@") ? scan(context, file).classes : [];
  const decorated = classes.flatMap((node) => [node, ...node.members]).filter((node) => decoratorsOf(ts, node).length);
  const decorators = decorated.flatMap((node) => decoratorsOf(ts, node));
  const calleeOf = (decorator: TS.Decorator): TS.Expression => splitDecorator(context, decorator).callee;
  const annotations = decorators.filter((one) => aspectOfAnnotation(context, calleeOf(one)) !== undefined);
  const kept = (mayHaveAspectAnnotations(context) ? decorated : [])
    .flatMap((node) => ownAnnotationsOf(context, node))
    .filter((use) => use.aspect() !== undefined)
    .map((use) => use.source())
    .filter((source) => source.kind !== "constant");
  if (program.options.experimentalDecorators) return { kept, removed: [], disarmed: annotations.map(rangeOf) };
  const ofAspects = decorators.filter((one) => apiNameOf(context, calleeOf(one)) !== undefined);
  return { kept, removed: [...ofAspects, ...annotations].map(rangeOf), disarmed: [] };
}
