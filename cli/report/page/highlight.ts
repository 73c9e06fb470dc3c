// Colours a few lines of TypeScript by their look. A wrong guess costs a colour, and never a character.
import { type Child, element } from "./elements.js";

const KEYWORDS =
  "abstract as async await break case catch class const constructor continue default do else export extends false " +
  "finally for from function if implements import in instanceof interface let new null of override private protected " +
  "public readonly return static super switch this throw true try typeof undefined var void while yield";

const TOKENS = {
  comment: /\/\/.*|\/\*[^]*?(?:\*\/|$)/,
  string: /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|[^`\\\n])*`/,
  decorator: /@\w+/,
  keyword: new RegExp(`(?<![.\\w$])(?:${KEYWORDS.replaceAll(" ", "|")})(?![\\w$])`),
  number: /\b\d[\d_.]*/,
};

const TOKEN = new RegExp(
  Object.entries(TOKENS)
    .map(([name, { source }]) => `(?<${name}>${source})`)
    .join("|") + "|[\\w$]+|[^]",
  "g",
);

/** The pieces of each line. */
export function highlight(lines: readonly string[]): Child[][] {
  const rows: Child[][] = [[]];
  for (const { 0: text, groups = {} } of lines.join("\n").matchAll(TOKEN)) {
    const kind = Object.keys(TOKENS).find((name) => groups[name] !== undefined);
    for (const [index, piece] of text.split("\n").entries()) {
      if (index > 0) rows.push([]);
      rows.at(-1)?.push(kind ? element(`span.${kind}`, piece) : piece);
    }
  }
  return rows;
}
