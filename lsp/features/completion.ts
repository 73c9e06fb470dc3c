// The names that may stand at the cursor, in a pointcut.
import { getLocation } from "jsonc-parser";
import { type CompletionItem, CompletionItemKind, type CompletionList } from "vscode-languageserver";
import { attempt, writtenAt } from "../../transformer/diagnostics/problem.js";
import { ADVICE_KINDS, type PointcutHolder } from "../../transformer/model/aspects.js";
import { MODIFIERS } from "../../transformer/model/join-points.js";
import { type DeclaredType, PRIMITIVES, qualifiedName } from "../../transformer/model/types.js";
import { DESIGNATOR_NAMES, designatorOf, isDesignatorName } from "../../transformer/pointcut/designators/index.js";
import { parsePointcut } from "../../transformer/pointcut/syntax/parse.js";
import { designatorsOf } from "../../transformer/pointcut/syntax/tree.js";
import type { Analysis } from "../../transformer/weaver.js";
import { realPath } from "../../project/files.js";
import { oneLine } from "../../cli/lines.js";
import { type OpenFile, rangeIn } from "../documents.js";

/** Where the cursor stands in a pointcut that may be half typed. */
interface Cursor {
  /** What belongs here. A signature takes modifiers, types and the names of methods. */
  readonly wants: "pointcut" | "signature" | "type" | "annotation";
  readonly offset: number;
  /** The name that is being typed, up to the cursor. */
  readonly typed: string;
  /** The rest of that name, after the cursor. */
  readonly rest: string;
}

const MAX_ITEMS = 200;

type Choice = Pick<CompletionItem, "label" | "kind" | "detail" | "insertText">;

const { Class, Function: Named, Interface, Keyword, Method, Module, Reference } = CompletionItemKind;

const NAME_CHARACTER = /[\p{ID_Continue}$.]/u;
const NAME_PART = /^[\p{ID_Continue}$]*/u;
/** The name before an opening parenthesis, or a closing one. */
const PARENTHESIS = /(?<![@\w])(@?\w*)\s*\(|\)/g;

/** Up to the quote that opens the pointcut. It goes by the text, as a string that is not closed has no syntax tree. */
const DECORATOR = new RegExp(`@(?:\\w+\\.)?(?:Pointcut|${ADVICE_KINDS.join("|")})\\(\\s*(?=["'\`])`, "gi");

/** Undefined outside a pointcut, and where no name belongs, as in a glob. */
export function cursorAt({ document, isSource }: OpenFile, offset: number): Cursor | undefined {
  const text = document.getText();
  const opening = isSource ? quoteInDecorator(text, offset) : quoteInConfig(text, offset);
  if (opening === undefined || opening >= offset) return undefined;
  const [quote, before] = [text.charAt(opening), text.slice(opening + 1, offset)];
  const unescaped = before.replace(/\\./gs, "");
  if (unescaped.includes(quote) || (quote !== "`" && unescaped.includes("\n"))) return undefined;

  let start = before.length;
  while (NAME_CHARACTER.test(before.charAt(start - 1))) start--;
  const wants = wantedAfter(before.slice(0, start));
  const sign = wants === "pointcut" && before[start - 1] === "@" ? "@" : "";
  // After `..` or `*.`, a name stands by itself.
  const typed = sign + before.slice(start).replace(/^.*\.\.|^\./, "");
  return wants && { wants, offset, typed, rest: NAME_PART.exec(text.slice(offset))?.[0] ?? "" };
}

function quoteInConfig(text: string, offset: number): number | undefined {
  const location = getLocation(text, offset);
  const paths = [
    ["pointcuts", "*"],
    ["aspects", "*", "pointcut"],
    ["aspects", "*", "advice", "*", "pointcut"],
    ["declare", "*", "pointcut"],
  ];
  const isPointcut = paths.some((path) => path.length === location.path.length && location.matches(path));
  return isPointcut && location.previousNode?.type === "string" ? location.previousNode.offset : undefined;
}

function quoteInDecorator(text: string, offset: number): number | undefined {
  const last = [...text.slice(0, offset).matchAll(DECORATOR)].at(-1);
  return last && last.index + last[0].length;
}

function wantedAfter(text: string): Cursor["wants"] | undefined {
  const open: string[] = [];
  for (const [, name] of text.matchAll(PARENTHESIS)) {
    if (name === undefined) open.pop();
    else open.push(name);
  }
  // The outermost: `call` and `file` may name methods too.
  const designator = open.find(isDesignatorName);
  if (designator === undefined) return "pointcut";
  const wants = takenBy(designator);
  if (wants && text.endsWith("@")) return "annotation";
  return wants === "signature" && open.at(-1) !== designator ? "type" : wants;
}

/** The designator itself says what it takes, by how it reads a sample. */
function takenBy(name: string): Cursor["wants"] | undefined {
  const place = { source: { fileName: "", text: "" }, start: 0, length: 0 };
  const roleIn = (sample: string): string | undefined => {
    const pointcut = attempt(
      () => {},
      () => parsePointcut(writtenAt(`${name}(${sample})`, place)),
    );
    return (pointcut ? designatorsOf(pointcut) : []).flatMap((use) => designatorOf(use).mentions?.(use) ?? [])[0]?.role;
  };
  const role = roleIn("Name");
  if (role) return role === "annotation" ? "annotation" : "type";
  return roleIn("* Name.method()") ? "signature" : undefined;
}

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
    if (analysis) yield* namedPointcuts(file.isSource ? holderNear(file, cursor, analysis) : undefined, analysis);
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
function holderNear({ path }: OpenFile, { offset }: Cursor, { aspects }: Analysis): PointcutHolder | undefined {
  const inClasses = [
    ...aspects.holders.flatMap((holder) => [...holder.pointcuts.values()].map((pointcut) => ({ pointcut, holder }))),
    ...aspects.definitions.flatMap(({ advice, holder }) => advice.map(({ pointcut }) => ({ pointcut, holder }))),
  ];
  return inClasses
    .map(({ pointcut, holder }) => ({ ...pointcut.written.place, holder }))
    .filter(({ source }) => realPath(source.fileName) === path)
    .sort((left, right) => Math.abs(left.start - offset) - Math.abs(right.start - offset))[0]?.holder;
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
