// JSDoc tags are read from the comment's own text, because `tsc` does not parse most JSDoc in TypeScript files.
import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import type { Place } from "../../diagnostics/problem.js";
import { syntaxErrorsIn } from "../../syntax.js";
import { constantValue, definitionOf, isLiteral, parseInComment, readObject } from "../constants.js";
import type { ProgramContext } from "../context.js";

/** White space that no one writes. */
const BLANK = "\v";
const TAG = /(?<=^|\s)@([\p{ID_Continue}$]+)(.*?)(?=\s@[\p{ID_Start}$_]|$)/gsu;

export interface Tag {
  readonly name: string;
  readonly place: Place;
  /** Words stand before it on its line. */
  readonly followsProse: boolean;
  /** It comes after an `@example`, and may be part of that. */
  readonly followsExample: boolean;
  /** It stands in the middle of a sentence, and has no parentheses. */
  readonly isMention: boolean;
  /** All up to the next tag. */
  readonly text: string;
  /** The node that has the comment. */
  readonly host: TS.Node;
}

export interface TagArguments {
  /** Text that is no list of constants is one string. */
  readonly values: readonly unknown[];
  /** The part of what looks like code that is no constant. */
  readonly unreadable?: string | undefined;
  /** The text is about the tag or the declaration, and not meant as an argument. */
  readonly isProse?: boolean;
}

export function tagsOf(ts: Compiler, node: TS.Node): Tag[] {
  return commentsOn(ts, node, node.getSourceFile().text).flatMap((comment) => tagsAt(node, comment));
}

/** The tags of a comment. Only JSDoc has any. */
export function tagsAt(host: TS.Node, { pos, end }: TS.TextRange): Tag[] {
  const source = host.getSourceFile();
  if (!source.text.startsWith("/**", pos)) return [];
  const prose = proseOf(source.text.slice(pos, end));
  return [...prose.matchAll(TAG)].map(({ 1: name = "", 2: rest = "", index }) => {
    const [before, text] = [prose.slice(0, index), rest.replaceAll(BLANK, "")];
    const followsProse = !/(?:^|\n)\s*(?:@[^\n]*)?$/.test(before);
    return {
      name,
      place: { source, start: pos + index, length: name.length + 1 },
      followsProse,
      followsExample: before.includes("@example"),
      isMention: followsProse && /^[ \t]*[^\s({]/.test(text),
      text,
      host,
    };
  });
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

/** A tag's arguments are constants, in parentheses or bare. */
export function argumentsOfTag(context: ProgramContext, { text: written, host, isMention }: Tag): TagArguments {
  const { ts } = context;
  const text = written.trim();
  const isCall = text.startsWith("(");
  const isCode = isCall || text.startsWith("{");
  const file = parseInComment(ts, host, isCall ? `tag${text}` : `tag(${text})`);
  const [statement] = file.statements;
  const call = statement && ts.isExpressionStatement(statement) ? firstCallIn(ts, statement.expression) : undefined;
  // Words may follow the parentheses.
  const isWhole = call && (isCall || call.end === file.text.length);
  const hasError = !!call && syntaxErrorsIn(file).some(({ start = 0 }) => start < call.end);
  const args = isWhole && !hasError && file.text[call.end - 1] === ")" ? call.arguments : undefined;
  // A bare `2020-01-01` is no difference, and `orders` is no variable.
  const unread = args?.find((arg) => !(isCode || isLiteral(ts, arg)) || constantValue(context, arg) === undefined);
  if (args && !unread) return { values: args.map((arg) => constantValue(context, arg)) };
  if (isCode) return { values: [text], unreadable: unread ? unreadablePart(context, unread) : text };
  return { values: [text], isProse: isMention || /^[ \t]*(?:\r?\n|[-–—]\s)/.test(written) };
}

function unreadablePart(context: ProgramContext, argument: TS.Expression): string {
  const literal = definitionOf(context, argument);
  const code = context.ts.isObjectLiteralExpression(literal) ? readObject(context, literal).code : {};
  return Object.values(code).at(-1) ?? argument.getText();
}

function firstCallIn(ts: Compiler, node: TS.Node): TS.CallExpression | undefined {
  if (ts.isCallExpression(node) && ts.isIdentifier(node.expression)) return node;
  const first = node.forEachChild((child) => child);
  return first && firstCallIn(ts, first);
}
