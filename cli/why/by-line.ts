// Finds what is written at a `file:line`.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { quote } from "../../transformer/diagnostics/suggest.js";
import { isCallback } from "../../transformer/model/join-points.js";
import type { ProjectFile } from "../../transformer/model/program.js";
import { kindsAskedFor } from "../../transformer/plan/matching.js";
import { placeOf } from "../../transformer/program/context.js";
import { forEachDescendant } from "../../transformer/syntax.js";
import { Failure } from "../../project/diagnostics.js";
import type { Project } from "../../project/open.js";
import { inSourceOrder } from "../describe.js";
import { count, type Terminal } from "../terminal.js";
import { isWorthListing, type Subject, subjectOf } from "./subjects.js";

/** Without a line, every function in the file. */
export function subjectsIn(
  fileName: string,
  line: number | undefined,
  project: Project,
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

function allIn(file: ProjectFile, project: Project): Subject[] {
  const executions = file.joinPoints({ callbacks: true }).filter(isWorthListing(project)).sort(inSourceOrder);
  if (executions.length > 0) return executions.map(subjectOf);
  return [{ kind: "noJoinPoint", place: file.start, message: "This file has no function with a body." }];
}

/**
 * The functions that start on the line, else the callback and the named function around it; and its calls,
 * accesses and handlers, if advice asks for such.
 */
function atLine(line: number, source: TS.SourceFile, file: ProjectFile, { ts, plan }: Project): Subject[] {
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
