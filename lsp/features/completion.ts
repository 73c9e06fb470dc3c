// The names that may stand at the cursor.
import { type CompletionItem, CompletionItemKind, type CompletionList } from "vscode-languageserver";
import type { Place } from "../../transformer/diagnostics/problem.js";
import type { PointcutHolder } from "../../transformer/model/aspects.js";
import { MODIFIERS } from "../../transformer/model/join-points.js";
import { type DeclaredType, PRIMITIVES, qualifiedName } from "../../transformer/model/types.js";
import { DESIGNATOR_NAMES } from "../../transformer/pointcut/designators/index.js";
import type { Analysis } from "../../transformer/weaver.js";
import { realPath } from "../../project/files.js";
import { oneLine } from "../../cli/lines.js";
import { type OpenFile, rangeIn } from "../documents.js";
import type { Cursor } from "./cursor.js";

const MAX_ITEMS = 200;

const { Class, Function: Named, Interface, Keyword, Method, Module, Reference } = CompletionItemKind;

type Choice = Pick<CompletionItem, "label" | "kind" | "detail" | "insertText">;

export function complete(file: OpenFile, cursor: Cursor, analysis: Analysis | undefined): CompletionList {
  const { offset, typed } = cursor;
  const range = rangeIn(file.document, offset - typed.length, offset + cursor.rest.length);
  const isCalled = file.document.getText()[offset + cursor.rest.length] === "(";

  const choices = new Map<string, Choice>();
  for (const choice of choicesFor(file, cursor, analysis)) {
    const fits = choice.label.toLowerCase().startsWith(typed.toLowerCase());
    if (fits && !choices.has(choice.label)) choices.set(choice.label, choice);
    if (choices.size === MAX_ITEMS) break;
  }
  const items = [...choices.values()].map(({ insertText, ...choice }, index) => ({
    ...choice,
    sortText: String(index).padStart(3, "0"),
    textEdit: { range, newText: isCalled ? choice.label : (insertText ?? choice.label) },
  }));
  // More of a name brings other choices: those of libraries, and those after a dot.
  return { isIncomplete: true, items };
}

/** The likeliest first. */
function* choicesFor(file: OpenFile, cursor: Cursor, analysis: Analysis | undefined): Generator<Choice> {
  const { wants, typed } = cursor;
  if (wants === "pointcut") {
    if (analysis) yield* namedPointcuts(holderNear(file, cursor, analysis), analysis);
    return yield* keywords(DESIGNATOR_NAMES);
  }
  if (!analysis) return;
  const { world } = analysis.model;
  if (wants === "annotation") return yield* annotations(typed, analysis);
  if (wants === "signature") yield* [...methods(typed, analysis), ...keywords(MODIFIERS)];
  yield* [...types(typed, world.projectTypes()), ...keywords(PRIMITIVES)];
  if (typed !== "") yield* types(typed, world.types());
}

function keywords(words: readonly string[]): Choice[] {
  return words.map((label) => ({ label, kind: Keyword }));
}

/** The class at the cursor, told by the nearest pointcut that the weaver has made out in the file. */
function holderNear({ path }: OpenFile, { offset }: Cursor, analysis: Analysis): PointcutHolder | undefined {
  const distanceOf = ({ place }: WrittenPointcut): number => Math.abs(place.start - offset);
  return writtenPointcuts(analysis)
    .filter(({ place }) => realPath(place.source.fileName) === path)
    .sort((left, right) => distanceOf(left) - distanceOf(right))[0]?.holder;
}

function namedPointcuts(holder: PointcutHolder | undefined, { config, aspects }: Analysis): Choice[] {
  const foreign = aspects.holders.flatMap(({ segments, pointcuts }) =>
    [...pointcuts].map(([name, pointcut]) => [`${segments.at(-1)}.${name}`, pointcut] as const),
  );
  return [...(holder?.pointcuts ?? []), ...config.pointcuts, ...foreign].map(([label, { written, parameters }]) => ({
    label,
    kind: Named,
    detail: oneLine(written.text),
    insertText: `${label}(${parameters.map(({ name }) => name).join(", ")})`,
  }));
}

/** By simple name, and once something is typed by qualified name too. */
function types(typed: string, all: readonly DeclaredType[]): Choice[] {
  const choice = (type: DeclaredType, label: string): Choice => ({
    label,
    kind: type.kind === "class" ? Class : type.kind === "module" ? Module : Interface,
    detail: qualifiedName(type),
  });
  const qualified = typed === "" ? [] : all.map((type) => choice(type, qualifiedName(type)));
  return [...all.map((type) => choice(type, type.name)), ...qualified];
}

/** After `Type.`, those that are written in it or in what it extends. */
function methods(typed: string, { model }: Analysis): Choice[] {
  const owner = typed.slice(0, Math.max(typed.lastIndexOf("."), 0));
  const named = model.world.projectTypes().filter((type) => type.name === owner || qualifiedName(type) === owner);
  const owners = new Set(named.flatMap((type) => [type, ...type.supertypes()]));
  return (owners.size > 0 ? model.files : [])
    .flatMap((file) => file.joinPoints({}))
    .flatMap(({ member }) =>
      member && owners.has(member.owner) ? { label: `${owner}.${member.name}`, kind: Method } : [],
    );
}

/** Those that the project uses, tags included. Once something is typed, all that could be one. */
function* annotations(typed: string, { model }: Analysis): Generator<Choice> {
  const members = model.files.flatMap((file) => file.joinPoints({})).flatMap(({ member }) => member ?? []);
  const uses = [...model.world.projectTypes(), ...members].flatMap((annotated) => annotated.annotations());
  for (const { name, segments } of uses) yield { label: name, kind: Reference, detail: segments?.join(".") };
  for (const segments of typed === "" ? [] : model.world.annotationNames()) {
    for (const label of [segments.at(-1) ?? "", segments.join(".")]) yield { label, kind: Reference };
  }
}

interface WrittenPointcut {
  readonly place: Place;
  /** The class whose `@Pointcut` members it may name without a qualifier. */
  readonly holder?: PointcutHolder | undefined;
}

/** Every pointcut of the config and the decorators, also those that do not parse. */
function writtenPointcuts({ config, aspects }: Analysis): WrittenPointcut[] {
  const namedIn = (holder: PointcutHolder): WrittenPointcut[] =>
    [...holder.pointcuts.values()].map(({ written }) => ({ place: written.place, holder }));
  return [
    ...[...config.pointcuts.values()].map(({ written }) => ({ place: written.place })),
    ...config.declarations.map(({ pointcut }) => ({ place: pointcut.written.place })),
    ...aspects.holders.flatMap(namedIn),
    ...aspects.definitions.flatMap(({ advice, holder }) =>
      advice.map(({ pointcut }) => ({ place: pointcut.written.place, holder })),
    ),
  ];
}
