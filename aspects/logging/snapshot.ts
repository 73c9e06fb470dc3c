// Copies values into plain JSON of bounded size. Getters, `toJSON` and iterators of the user's are not run: to log a
// value must not change it.
import { isObject, isProxy } from "../../runtime/look.js";
import { errorName, MAX_ERROR_TEXT, messageOf, textOf } from "../errors.js";
import { classNamesOf } from "../names.js";
import { type Contents, contentsOf, type Entry, ownValue } from "../secrets/contents.js";
import { isBareName } from "../secrets/names.js";
import { MARGIN, REDACTED, type Secrets } from "../secrets/secrets.js";
import { kindOf, labelOf } from "./labels.js";

export interface Limits {
  readonly maxLength: number;
  readonly maxItems: number;
  readonly maxDepth: number;
}

/** Gives the JSON, once all the secrets of the record are known. */
type Draft = () => unknown;
type Item = Omit<Entry, "key">;

const MAX_OBJECTS = 200;
/** All text is searched for secrets, which takes time. Larger limits on strings raise this one. */
const MAX_CHARACTERS = 150_000;
const MAX_CAUSES = 10;
const ERROR_KEYS: readonly unknown[] = ["name", "message", "stack", "cause", "errors"];

/** Takes the values of one record. A secret that one of them names is hidden in all. */
export class Snapshot {
  readonly #limits: Limits;
  readonly #secrets: Secrets;
  readonly #ancestors: object[] = [];
  /** What is not written, or not in full. It may still name a secret. */
  readonly #unwritten: Item[] = [];
  #objectsLeft = 0;
  #charactersLeft = 0;

  constructor(limits: Limits, secrets: Secrets) {
    this.#limits = limits;
    this.#secrets = secrets;
  }

  /** The items of each group share one allowance. */
  take(...groups: (readonly Item[])[]): unknown[][] {
    const drafts = groups.map((items) => {
      this.#objectsLeft = MAX_OBJECTS;
      this.#charactersLeft = Math.max(MAX_CHARACTERS, 100 * this.#limits.maxLength);
      return items.map((item) => this.#item(item, 0));
    });
    this.#secrets.search(this.#unwritten);
    return drafts.map((group) => group.map((draft) => draft()));
  }

  #item({ value, isHidden }: Item, depth: number): Draft {
    if (!isHidden) return this.#value(value, depth);
    this.#unwritten.push({ value, isHidden });
    return () => REDACTED;
  }

  #value(value: unknown, depth: number): Draft {
    if (!isObject(value)) return this.#primitive(value);
    if (this.#ancestors.includes(value)) return () => "[Circular]";
    if (isProxy(value)) return () => "[Proxy]";
    this.#ancestors.push(value);
    try {
      return this.#object(value, depth);
    } catch {
      return () => "[Unreadable]";
    } finally {
      this.#ancestors.pop();
    }
  }

  #primitive(value: unknown): Draft {
    if (value === undefined || value === null || typeof value === "boolean") return () => value;
    if (Number.isFinite(value)) return () => (this.#secrets.has(value as number) ? REDACTED : value);
    if (typeof value === "bigint") return () => (this.#secrets.has(value) ? REDACTED : this.#text(`${value}n`)());
    return this.#text(String(value));
  }

  #text(text: string, maxLength = this.#limits.maxLength): Draft {
    const isWritten = this.#charactersLeft > 0;
    if (!isWritten || text.length > maxLength) this.#leaveOut(text);
    if (!isWritten) return () => `[String ${text.length} characters]`;
    this.#charactersLeft -= Math.min(text.length, maxLength + MARGIN);
    this.#secrets.read(text, maxLength);
    return () => this.#secrets.hide(text, maxLength);
  }

  #leaveOut(value: unknown): void {
    this.#unwritten.push({ value, isHidden: false });
  }

  #object(value: object, depth: number): Draft {
    const classes = classNamesOf(value);
    const label = labelOf(value, classes);
    const isError = classes.includes("Error");
    const isTooDeep = isError ? this.#ancestors.length > depth + MAX_CAUSES : depth >= this.#limits.maxDepth;
    const name = `[${kindOf(value, classes)}]`;
    if (label !== undefined || this.#objectsLeft-- <= 0 || isTooDeep) {
      this.#leaveOut(value);
      return label === undefined ? () => name : this.#text(label);
    }

    const contents = contentsOf(value, this.#limits.maxItems, this.#secrets.isSecret);
    const isOpaque = contents.shape === "record" && contents.total === 0 && name !== "[Object]" && !isError;
    if (isOpaque || contents.total > contents.entries.length) this.#leaveOut(value);
    if (isOpaque) return () => name;
    if (isError) return this.#error(value, contents, depth);
    return contents.shape === "record" ? this.#properties(contents, depth + 1) : this.#list(contents, depth + 1);
  }

  /** Causes do not count as nesting. */
  #error(error: object, contents: Contents, depth: number): Draft {
    const text = (content: string): Draft => this.#text(content, Math.max(MAX_ERROR_TEXT, this.#limits.maxLength));
    const entries = contents.entries.filter(({ key }) => !ERROR_KEYS.includes(key));
    const total = contents.total - (contents.entries.length - entries.length);
    const [name, message] = [text(errorName(error)), text(messageOf(error))];
    const properties = this.#properties({ ...contents, entries, total }, depth + 1);
    const stack = textOf(error, "stack");
    const details = [
      ...(stack === undefined ? [] : [["stack", text(stack)] as const]),
      ...["cause", "errors"]
        .filter((key) => Object.hasOwn(error, key))
        .map((key) => [key, this.#value(ownValue(error, key), depth)] as const),
    ];
    return () => ({
      name: name(),
      message: message(),
      ...properties(),
      ...Object.fromEntries(details.map(([key, draft]) => [key, draft()])),
    });
  }

  /** A map is a list of pairs, since its keys can be anything. */
  #list({ shape, entries, total }: Contents, depth: number): Draft {
    const items = entries.map((entry): Draft => {
      const key = shape === "map" && this.#key(entry.key, depth);
      const value = this.#item(entry, depth);
      return key ? () => [key(), value()] : value;
    });
    return () => [
      ...items.map((item) => item()),
      ...(total > items.length ? [`... ${total - items.length} more`] : []),
    ];
  }

  #properties({ entries, total }: Contents, depth: number): () => object {
    const pairs = entries.map((entry) => [this.#key(entry.key, depth), this.#item(entry, depth)] as const);
    const rest = total > pairs.length ? [["...", `${total - pairs.length} more`]] : [];
    return () => Object.fromEntries([...pairs.map(([key, value]) => [key(), value()]), ...rest]) as object;
  }

  /** To hide the key `password` would tell that it is the password. */
  #key(key: unknown, depth: number): Draft {
    return typeof key === "string" && isBareName(key) ? () => key : this.#value(key, depth);
  }
}
