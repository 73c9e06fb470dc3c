// Splits a script into its commands, as far as scripts use the shell. What is expanded at run time stays in its word.
import { type Word, wordIn } from "./words.js";

export interface Link {
  readonly words: readonly Word[];
  /** The operator that follows: `&&`, `|`, `(`. Empty at the end. */
  readonly operator: string;
}

const OPERATOR = /&&|\|\||[;|&()\n]/;
const REDIRECTION = /(?:\d*[<>]+|&>>?)(?:&[\d-]+|\s*[^\s;|&()]+)/;
const EXPANSION = /\$\((?:[^()]|\([^()]*\))*\)|`[^`]*`/;
const QUOTED = /"(?:\\[^]|[^"\\])*"|'[^']*'/;
const WORD = `(?:${EXPANSION.source}|${QUOTED.source}|\\\\[^]|[^\\s;|&()<>])+`;
const TOKEN = new RegExp(`(?<skipped>#.*|\\\\\\n|${REDIRECTION.source})|(?<operator>${OPERATOR.source})|${WORD}`, "g");

export function splitScript(script: Word): Link[] {
  const links: Link[] = [];
  let words: Word[] = [];
  for (const { 0: token, index, groups: { skipped, operator } = {} } of script.value.matchAll(TOKEN)) {
    if (operator) {
      links.push({ words, operator });
      words = [];
    } else if (!skipped) words.push(unquoted(script, index, index + token.length));
  }
  return [...links, { words, operator: "" }];
}

/** A backslash before a letter stays, as it does on Windows. */
function unquoted(script: Word, start: number, end: number): Word {
  const kept: number[] = [];
  let quote: string | undefined;
  for (let index = start; index < end; index++) {
    const [character, next = ""] = [script.value[index], script.value[index + 1]];
    const escapable = quote === undefined ? /[^\w.]/ : /["\\$`]/;
    if (character === "\\" && quote !== "'" && escapable.test(next)) kept.push(++index);
    else if (character === quote) quote = undefined;
    else if (quote === undefined && (character === '"' || character === "'")) quote = character;
    else kept.push(index);
  }
  return wordIn(script, start, end, kept);
}
