// What a `Type.method` or a `file:line` stands for.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import type { Place } from "../../transformer/diagnostics/problem.js";
import { closest, quote } from "../../transformer/diagnostics/suggest.js";
import { isCallback, labelOf, type StaticJoinPoint } from "../../transformer/model/join-points.js";
import type { ProjectFile } from "../../transformer/model/program.js";
import { type DeclaredType, qualifiedName } from "../../transformer/model/types.js";
import { kindsAskedFor } from "../../transformer/plan/matching.js";
import { placeOf } from "../../transformer/program/context.js";
import { forEachDescendant } from "../../transformer/syntax.js";
import { Failure } from "../../project/diagnostics.js";
import { inSourceOrder } from "../describe.js";
import type { OpenProject } from "../projects.js";
import { count, type Terminal } from "../terminal.js";

export type Subject =
  | { readonly kind: "joinPoint"; readonly joinPoint: StaticJoinPoint }
  | { readonly kind: "noJoinPoint" | "notCompiled"; readonly place: Place; readonly message: string };

export function subjectOf(joinPoint: StaticJoinPoint): Subject {
  return { kind: "joinPoint", joinPoint };
}

/** The many callbacks inside functions would drown the answer about a whole file or type, unless they are advised. */
function isWorthListing({ plan }: OpenProject): (joinPoint: StaticJoinPoint) => boolean {
  const advised = new Set(plan.matches.map(({ joinPoint }) => joinPoint));
  return (joinPoint) => !isCallback(joinPoint) || !joinPoint.member?.modifiers.has("local") || advised.has(joinPoint);
}

/** `save`, `OrderService.save`, `shop.service.OrderService.save`, or a type alone for all its members. */
export function subjectsNamed(typed: string, project: OpenProject): Subject[] {
  const name = normalize(typed);
  const executions = project.model.files.flatMap((file) => file.joinPoints({ callbacks: true }));
  const listed = executions.filter(isWorthListing(project));
  const isNamed = (joinPoint: StaticJoinPoint): boolean => endsWith(labelOf(joinPoint), name);
  const searches = [
    () => listed.filter(isNamed).map(subjectOf),
    () => listed.filter(({ member }) => member && endsWith(qualifiedName(member.owner), name)).map(subjectOf),
    () => executions.filter(isNamed).map(subjectOf),
    () => accessesOf(name, project).map(subjectOf),
    () => [...membersWithoutBody(name, project), ...related(name, executions, project).map(subjectOf)],
  ];
  for (const search of searches) {
    const found = search();
    if (found.length > 0) return found;
  }
  throw new Failure(`No function in this build is named ${quote(typed)}. ${hintFor(name, executions)}`);
}

/** As the model has names: no quotes, no `#`, no parameters, and `new` for a constructor. */
function normalize(typed: string): string {
  return typed
    .trim()
    .replace(/(?<=^|\.)(['"])(.*?)\1(?=[.(]|$)/g, "$2")
    .replace(/(?<=[^.)])\(.*\)$/s, "")
    .replace(/\.?#(?=[^.]+$)/, ".")
    .replace(/^\./, "")
    .replace(/\.constructor$/, ".new");
}

function endsWith(qualified: string, name: string): boolean {
  return qualified === name || qualified.endsWith(`.${name}`);
}

/** The reads and writes of a field, if some advice asks for either. */
function accessesOf(name: string, { model, plan }: OpenProject): StaticJoinPoint[] {
  const { gets, sets } = kindsAskedFor(plan.advice.map(({ pointcut }) => pointcut));
  if (!gets && !sets) return [];
  const isNamed = ({ member }: StaticJoinPoint): boolean =>
    !!member?.isField &&
    name.split(".").at(-1) === member.name &&
    [member.owner, ...member.overridden()].some((type) => endsWith(`${qualifiedName(type)}.${member.name}`, name));
  return model.files.flatMap((file) => file.joinPoints({ gets: true, sets: true }).filter(isNamed).sort(inSourceOrder));
}

/** The method that the type inherits, else those that implement it. */
function related(name: string, executions: readonly StaticJoinPoint[], { model }: OpenProject): StaticJoinPoint[] {
  const [, typeName = "", method] = /^(.*)\.([^.]*)$/s.exec(name) ?? [];
  const namesakes = executions.filter(({ member }) => member?.name === method);
  const inheritedBy = (type: DeclaredType): StaticJoinPoint | undefined =>
    type
      .supertypes()
      .flatMap((base) => namesakes.filter(({ member }) => member?.owner === base))
      .at(0);
  const found = model.world
    .types(typeName.split(".").at(-1))
    .filter((type) => endsWith(qualifiedName(type), typeName))
    .flatMap((type) => inheritedBy(type) ?? namesakes.filter(({ member }) => member?.overridden().includes(type)));
  return [...new Set(found)];
}

/** Members of that name which are not functions with a body: abstract methods, those of interfaces, and fields. */
function membersWithoutBody(name: string, { ts, program, model }: OpenProject): Subject[] {
  const [memberName, typeName] = name.split(".").reverse();
  const found: Subject[] = [];
  const visit = (node: TS.Node): undefined => {
    if (!(ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) || node.name?.text !== typeName) return;
    const member = [...node.members].find((one) => one.name?.getText().replace("#", "") === memberName);
    if (!member?.name) return;
    const cause = ts.isFunctionLike(member) ? "it has no body" : "it is a property that no function is written into";
    const hint = ts.isFunctionLike(member) ? "" : " get(...) and set(...) select its reads and writes.";
    const message = `${typeName}.${memberName} is no join point: ${cause}.${hint}`;
    found.push({ kind: "noJoinPoint", place: placeOf(member.name), message });
  };
  for (const { fileName } of typeName === undefined ? [] : model.files) {
    const file = program.file(fileName)?.tree();
    if (file) forEachDescendant(file, visit);
  }
  return found;
}

function hintFor(name: string, executions: readonly StaticJoinPoint[]): string {
  const length = name.split(".").length;
  const names = executions.map((joinPoint) => labelOf(joinPoint).split(".").slice(-length).join("."));
  const suggestion = closest(name, new Set(names));
  return suggestion === undefined
    ? "If it exists, ask by file:line, which also tells whether the tsconfig includes its file."
    : `Did you mean ${quote(suggestion)}?`;
}

/** Without a line, every function in the file. */
export function subjectsIn(
  fileName: string,
  line: number | undefined,
  project: OpenProject,
  terminal: Terminal,
): Subject[] {
  const compiled = project.model.files.find((file) => file.fileName === fileName);
  const source = project.program.file(fileName)?.tree();
  if (!compiled || !source) return [notCompiled(fileName, source)];
  if (line === undefined) return allIn(compiled, project);

  const lines = source.getLineStarts().length;
  if (line < 1 || line > lines) {
    throw new Failure(
      `${quote(terminal.relative(fileName))} has ${count(lines, "line")}, so there is no line ${line}.`,
    );
  }
  return atLine(line - 1, source, compiled, project);
}

function notCompiled(fileName: string, source: TS.SourceFile | undefined): Subject {
  const isLibrary = source !== undefined || /\/node_modules\/|\.d\.[cm]?ts$/.test(fileName);
  const message = isLibrary
    ? "This build writes no JavaScript for this file, so it has no join points. call(...) advises the calls into it."
    : 'This file is not part of the build. Check "include", "files" and "exclude" in the tsconfig.';
  const place = { source: source ?? { fileName, text: fs.readFileSync(fileName, "utf8") }, start: 0, length: 0 };
  return { kind: "notCompiled", place, message };
}

function allIn(file: ProjectFile, project: OpenProject): Subject[] {
  const executions = file.joinPoints({ callbacks: true }).filter(isWorthListing(project)).sort(inSourceOrder);
  if (executions.length > 0) return executions.map(subjectOf);
  return [{ kind: "noJoinPoint", place: file.start, message: "This file has no function with a body." }];
}

/**
 * The functions that start on the line, else the callback and the named function around it; and its calls,
 * accesses and handlers, if advice asks for such.
 */
function atLine(line: number, source: TS.SourceFile, file: ProjectFile, { ts, plan }: OpenProject): Subject[] {
  const joinPoints = file.joinPoints({
    ...kindsAskedFor(plan.advice.map(({ pointcut }) => pointcut)),
    callbacks: true,
  });
  const here = joinPoints.filter((joinPoint) => lineOf(source, joinPoint.place().start) === line).sort(inSourceOrder);
  if (here.some((joinPoint) => joinPoint.kind === "execution" && !isCallback(joinPoint))) return here.map(subjectOf);

  const functions = functionsAt(ts, source, line);
  const executions = functions.flatMap(({ pos, end }) =>
    joinPoints.filter(({ kind, range }) => kind === "execution" && range.pos === pos && range.end === end),
  );
  const around = [executions.slice(0, 1), executions.find((joinPoint) => !isCallback(joinPoint)) ?? []].flat();
  const found = new Set([...here.filter(isCallback), ...around, ...here]);
  const subjects = [...withoutBody(functions[0]), ...[...found].map(subjectOf)];
  if (subjects.length > 0) return subjects;
  const place = { source, start: source.getPositionOfLineAndCharacter(line, 0), length: 0 };
  return [{ kind: "noJoinPoint", place, message: "This is no join point: the line is in no function." }];
}

function withoutBody(node: TS.SignatureDeclaration | undefined): Subject[] {
  if (!node || ("body" in node && node.body)) return [];
  const message = "This is no join point: the signature has no body. Advice goes into its implementation.";
  return [{ kind: "noJoinPoint", place: placeOf(node), message }];
}

/** Innermost first. A function's lines start with its JSDoc and decorators. */
function functionsAt(ts: Compiler, source: TS.SourceFile, line: number): TS.SignatureDeclaration[] {
  const found: TS.SignatureDeclaration[] = [];
  forEachDescendant(source, (node) => {
    if (lineOf(source, node.end) < line || lineOf(source, startWithJsDoc(ts, node)) > line) return "skip";
    if (ts.isFunctionLike(node) && !ts.isTypeNode(node)) found.push(node);
    return undefined;
  });
  return found.sort((left, right) => left.end - left.pos - (right.end - right.pos));
}

/** The parser may have been told to pass over JSDoc. */
function startWithJsDoc(ts: Compiler, node: TS.Node): number {
  const { text } = node.getSourceFile();
  const comments = ts.getLeadingCommentRanges(text, node.pos) ?? [];
  return comments.find(({ pos }) => text.startsWith("/**", pos))?.pos ?? node.getStart();
}

function lineOf(source: TS.SourceFile, offset: number): number {
  return source.getLineAndCharacterOfPosition(offset).line;
}
