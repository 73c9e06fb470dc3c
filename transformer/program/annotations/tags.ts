// JSDoc tags are read from the comment's own text, because `tsc` does not parse most JSDoc in TypeScript files.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import type { Place } from "../../diagnostics/problem.js";
import { lazy } from "../../memo.js";

/** White space that no one writes. */
const BLANK = "\v";
const TAG = /(?<=^|\s)@([\p{ID_Continue}$]+)(.*?)(?=\s@[\p{ID_Start}$_]|$)/gsu;

export interface Tag {
  readonly name: string;
  readonly place: Place;
  /** Whether it is meant as a tag for sure: it follows no prose on its line, and no `@example`. */
  readonly standsOut: boolean;
  args(): readonly unknown[];
}

export function tagsOf(ts: Compiler, node: TS.Node): Tag[] {
  const source = node.getSourceFile();
  return commentsOn(ts, node, source.text).flatMap((comment) => tagsAt(ts, source, comment));
}

/** The tags of a comment. Only JSDoc has any. */
export function tagsAt(ts: Compiler, source: TS.SourceFile, { pos, end }: TS.TextRange): Tag[] {
  if (!source.text.startsWith("/**", pos)) return [];
  const prose = proseOf(source.text.slice(pos, end));
  return [...prose.matchAll(TAG)].map(({ 1: name = "", 2: rest = "", index }) => ({
    name,
    place: { source, start: pos + index, length: name.length + 1 },
    standsOut: /(?:^|\n)\s*(?:@[^\n]*)?$/.test(prose.slice(0, index)) && !prose.slice(0, index).includes("@example"),
    args: lazy(() => argumentsIn(ts, rest.replaceAll(BLANK, "").trim())),
  }));
}

/** The names of the tags anywhere in a file. */
export function tagNamesIn(text: string): string[] {
  const comments = text.match(/\/\*\*[^]*?(?:\*\/|$)/g) ?? [];
  return comments.flatMap((comment) => [...proseOf(comment).matchAll(TAG)].map(([, name = ""]) => name));
}

/** Blanks out the stars, and fenced examples, in which nothing is a tag. All else keeps its position. */
function proseOf(comment: string): string {
  const blank = (text: string): string => BLANK.repeat(text.length);
  return comment
    .slice(0, -2)
    .replace(/^\/\*\*/, blank)
    .replace(/^[ \t]*\*/gm, blank)
    .replace(/```[^]*?```/g, blank);
}

function commentsOn(ts: Compiler, node: TS.Node, text: string): TS.CommentRange[] {
  const host =
    ts.isVariableDeclarationList(node.parent) && node.parent.declarations[0] === node ? node.parent.parent : node;
  // To the compiler, a comment on the line of the token before it is a trailing one.
  const sameLine = host.pos > 0 ? (ts.getTrailingCommentRanges(text, host.pos) ?? []) : [];
  const start = host.getStart();
  const inFront = sameLine.filter(({ end }) => !text.slice(end, start).includes("\n"));
  const afterDecorators = ts.canHaveDecorators(host) ? (ts.getDecorators(host) ?? []) : [];
  return [
    ...inFront,
    ...[host.pos, ...afterDecorators.map(({ end }) => end)].flatMap(
      (pos) => ts.getLeadingCommentRanges(text, pos) ?? [],
    ),
  ];
}

/** A tag's arguments are literals, in parentheses or bare. Any other text is one string. */
function argumentsIn(ts: Compiler, text: string): unknown[] {
  const isCall = text.startsWith("(");
  const file = ts.createSourceFile("tag.ts", isCall ? `tag${text}` : `tag(${text})`, ts.ScriptTarget.Latest);
  const [statement] = file.statements;
  const call = statement && ts.isExpressionStatement(statement) ? firstCallIn(ts, statement.expression) : undefined;
  const args = call?.arguments.map((argument) => literalValue(ts, argument));
  // Words may follow the parentheses. Without them, `30 seconds` is no list.
  const isWhole = isCall || (call?.end === file.text.length && (args?.length ?? 0) <= text.split(",").length);
  return args && isWhole && !args.includes(undefined) ? args : [text];
}

function firstCallIn(ts: Compiler, node: TS.Node): TS.CallExpression | undefined {
  if (ts.isCallExpression(node) && ts.isIdentifier(node.expression)) return node;
  const first = node.forEachChild((child) => child);
  return first && firstCallIn(ts, first);
}

/** Undefined for what is no literal. */
function literalValue(ts: Compiler, node: TS.Node): unknown {
  const { FalseKeyword, MinusToken, NullKeyword, TrueKeyword } = ts.SyntaxKind;
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isPrefixUnaryExpression(node) && node.operator === MinusToken && ts.isNumericLiteral(node.operand)) {
    return -Number(node.operand.text);
  }
  if (ts.isArrayLiteralExpression(node)) {
    const items = node.elements.map((element) => literalValue(ts, element));
    return items.includes(undefined) ? undefined : items;
  }
  if (ts.isObjectLiteralExpression(node)) {
    const entries = node.properties.map((property) =>
      ts.isPropertyAssignment(property) && "text" in property.name
        ? [property.name.text, literalValue(ts, property.initializer)]
        : [],
    );
    return entries.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(entries);
  }
  if (node.kind === NullKeyword) return null;
  return node.kind === TrueKeyword || node.kind === FalseKeyword ? node.kind === TrueKeyword : undefined;
}
