// Reads from the text of a statement what it would do to the transaction that it runs in.
import { ISOLATION_LEVELS, type IsolationLevel, type SqlDialect } from "./adapter.js";

export type TransactionControl =
  | { readonly kind: "begin" | "set"; readonly isolation: IsolationLevel | undefined }
  | { readonly kind: "commit" | "rollback" }
  | { readonly kind: "savepoint" | "release" | "rollbackTo"; readonly name: string }
  /** It would end the transaction in a way that no savepoint can stand in for. */
  | { readonly kind: "refused"; readonly reason: string };

/** Most statements are told by their first word, without a closer look. */
const ORDINARY = /^\s*(?:select|insert|update|delete|with)\b/i;
const SECOND_STATEMENT = /;\s*\S/;

/** Comments and quoted text. One that is not closed runs to the end, so that no input is read twice. */
const POSTGRES_OPAQUE =
  /--[^\n]*|\/\*[^]*?(?:\*\/|$)|\bE'(?:[^'\\]+|\\[^]?|'')*'?|'[^']*'?|"[^"]*"?|(?<![\w$])(\$(?:[a-z_]\w*)?\$)[^]*?(?:\1|$)/gi;
const MYSQL_OPAQUE =
  /(?:--\s|#)[^\n]*|\/\*M?!\d*|\/\*[^]*?(?:\*\/|$)|\*\/|'(?:[^'\\]+|\\[^]?)*'?|"(?:[^"\\]+|\\[^]?)*"?|`[^`]*`?/g;

const BEGIN = /^(?:begin\b(?! not atomic)|start transaction\b)/;
const SET = /^set transaction (?!snapshot)/;
const END = /^(commit|end|rollback|abort)(?: work| transaction)?(?: and no chain)?(?: no release)?$/;
const SAVEPOINT = /^(savepoint|release|rollback(?: work| transaction)? to)(?: savepoint)? (\S+)$/;
const OTHER_END = /^(?:commit|rollback|abort|prepare transaction|xa|end (?:work |transaction )?and)\b/;
const IMPLICIT_COMMIT =
  /^(?:(?:create|drop)(?! (?:or replace )?temporary | prepare )|alter|rename|truncate|grant|revoke|lock|flush|optimize|repair|(?:analyze|check) (?:\w+ )?tables?|set password|set\b.*\bautocommit)\b/;

/** `undefined` for a statement that leaves the transaction as it is. */
export function controlOf(sql: string, dialect: SqlDialect): TransactionControl | undefined {
  if (dialect === "other" || (ORDINARY.test(sql) && !SECOND_STATEMENT.test(sql))) return undefined;
  const statements = split(sql, dialect);
  if (statements.length === 1) return classify(statements[0] as string, dialect);
  // The body of a trigger or a procedure has statements of its own, and closes with END.
  const hasBlock = statements.some((statement) => /.\bbegin\b|^begin not atomic/.test(statement));
  const controls = statements
    .filter((statement) => !(hasBlock && /^(?:begin|end)\b/.test(statement)))
    .map((statement) => classify(statement, dialect));
  const ending = controls.find((control) => control && !("name" in control) && control.kind !== "set");
  if (!ending || ending.kind === "refused") return ending;
  return { kind: "refused", reason: "it has BEGIN, COMMIT or ROLLBACK among other statements. Send each by itself" };
}

/** In lower case, with single spaces, and without comments or the content of strings. */
function split(sql: string, dialect: SqlDialect): string[] {
  const blank = (text: string): string =>
    /^["`]/.test(text) ? text.replace(/\W/g, "") : /^['$e]/i.test(text) ? "?" : " ";
  return sql
    .replace(dialect === "mysql" ? MYSQL_OPAQUE : POSTGRES_OPAQUE, (text) => ` ${blank(text)} `)
    .toLowerCase()
    .split(";")
    .map((statement) => statement.replace(/\s+/g, " ").trim())
    .filter(Boolean);
}

function classify(statement: string, dialect: SqlDialect): TransactionControl | undefined {
  if (BEGIN.test(statement) || SET.test(statement)) {
    const isolation = ISOLATION_LEVELS.find((level) => statement.includes(level));
    return { kind: SET.test(statement) ? "set" : "begin", isolation };
  }
  const end = END.exec(statement)?.[1];
  if (end) return { kind: end === "commit" || end === "end" ? "commit" : "rollback" };
  const [, verb, name] = SAVEPOINT.exec(statement) ?? [];
  if (name) return { kind: verb === "savepoint" || verb === "release" ? verb : "rollbackTo", name };
  if (OTHER_END.test(statement)) return { kind: "refused", reason: "it would end the transaction" };
  if (dialect !== "mysql" || !IMPLICIT_COMMIT.test(statement)) return undefined;
  const word = statement.split(" ", 1).join().toUpperCase();
  return { kind: "refused", reason: `MySQL commits the transaction before ${word}. Run it with outsideTransaction` };
}
