// Where the cursor stands in a pointcut that may be half typed.
import { getLocation } from "jsonc-parser";
import { attempt, writtenAt } from "../../transformer/diagnostics/problem.js";
import { ADVICE_KINDS } from "../../transformer/model/aspects.js";
import { designatorOf, isDesignatorName } from "../../transformer/pointcut/designators/index.js";
import { parsePointcut } from "../../transformer/pointcut/syntax/parse.js";
import { designatorsOf } from "../../transformer/pointcut/syntax/tree.js";
import type { OpenFile } from "../documents.js";

export interface Cursor {
  /** What belongs here. A signature takes modifiers, types and the names of methods. */
  readonly wants: "pointcut" | "signature" | "type" | "annotation";
  readonly offset: number;
  /** The name that is being typed, up to the cursor. */
  readonly typed: string;
  /** The rest of that name, after the cursor. */
  readonly rest: string;
}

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
