// Copies values into plain JSON of bounded size. Getters, `toJSON` and iterators of the user's are not run: to log a
// value must not change it.
import { isObject, isProxy } from "../../runtime/look.js";
import { errorName, MAX_ERROR_TEXT, messageOf, textOf } from "../errors.js";
import { type Contents, contentsOf, type Item, ownValue } from "./contents.js";
import { classesOf, kindOf, labelOf } from "./labels.js";
import { isBareName } from "./names.js";
import { MARGIN, REDACTED, type Secrets } from "./secrets.js";

export interface Limits {
  readonly maxLength: number;
  readonly maxItems: number;
  readonly maxDepth: number;
}

const DEFAULT_LIMITS: Limits = { maxLength: 200, maxItems: 20, maxDepth: 4 };

export function limitsOf(
  given: { readonly [Key in keyof Limits]?: number | undefined },
  base = DEFAULT_LIMITS,
): Limits {
  const { maxLength = base.maxLength, maxItems = base.maxItems, maxDepth = base.maxDepth } = given;
  return { maxLength, maxItems, maxDepth };
}

const MAX_OBJECTS = 200;
/** All text is searched for secrets, which takes time. Larger limits on strings raise this one. */
const MAX_CHARACTERS = 150_000;
const MAX_CAUSES = 10;
const ERROR_KEYS: readonly unknown[] = ["name", "message", "stack", "cause", "errors"];

/** The text of an error, which has a limit of its own. */
class ErrorText {
  constructor(readonly text: string) {}
}

/**
 * Takes the values of one record, in two steps. `copy` gathers their secrets, and its copies still hold them. `finish`
 * then hides in each copy what any of the values has named.
 */
export class Snapshot {
  /** Whether errors are copied with their stacks. */
  withStacks = true;
  private readonly ancestors: object[] = [];
  /** The texts and keys in the copies, apart from our own words such as `[Circular]`. */
  private readonly texts: string[] = [];
  /** What is not written, or not in full. It may still name a secret. */
  private unwritten: Item[] = [];
  /** Whether the copies are JSON within the limits as they stand. */
  private isFinal = true;
  private objectsLeft = 0;
  private charactersLeft = 0;

  constructor(
    private readonly limits: Limits,
    private readonly secrets: Secrets,
  ) {}

  /** The items share one allowance. */
  copy(items: readonly Item[]): unknown[] {
    this.renewAllowance();
    const copies = items.map((item) => this.item(item, 0));
    this.searchUnwritten();
    return copies;
  }

  /** Copies the properties of an object as values of their own, which `maxItems` and `maxDepth` do not leave out. */
  copyFields(fields: unknown, limit: number): object | undefined {
    if (!isObject(fields) || isProxy(fields)) return undefined;
    const contents = contentsOf(fields, limit, this.secrets.isSecret);
    if (contents.shape !== "record") return undefined;
    this.renewAllowance();
    const copy = this.properties(contents, 0, {});
    this.searchUnwritten();
    return copy;
  }

  /** Gives the function that makes of a copy what may be written. */
  finish(): (copy: unknown) => unknown {
    if (this.isFinal && !this.secrets.mayBeIn(this.texts)) return asItIs;
    const texts = new Set(this.texts);
    return (copy) => this.withoutSecrets(copy, texts);
  }

  private renewAllowance(): void {
    this.objectsLeft = MAX_OBJECTS;
    this.charactersLeft = Math.max(MAX_CHARACTERS, 100 * this.limits.maxLength);
  }

  private searchUnwritten(): void {
    if (this.unwritten.length === 0) return;
    this.secrets.search(this.unwritten);
    this.unwritten = [];
  }

  private withoutSecrets(copy: unknown, texts: ReadonlySet<string>): unknown {
    const { secrets, limits } = this;
    if (typeof copy === "string") return texts.has(copy) ? secrets.hide(copy, limits.maxLength) : copy;
    if (typeof copy === "number") return secrets.has(copy) ? REDACTED : copy;
    if (typeof copy === "bigint") return secrets.has(copy) ? REDACTED : secrets.hide(`${copy}n`, limits.maxLength);
    if (!isObject(copy)) return copy;
    if (copy instanceof ErrorText) return secrets.hide(copy.text, this.maxErrorText());
    if (Array.isArray(copy)) return copy.map((item) => this.withoutSecrets(item, texts));
    const record = {};
    const isError = (copy as { name?: unknown }).name instanceof ErrorText;
    for (const [key, value] of Object.entries(copy)) {
      const shownKey =
        isBareName(key) || (isError && ERROR_KEYS.includes(key)) ? key : (this.withoutSecrets(key, texts) as string);
      setProperty(record, shownKey, this.withoutSecrets(value, texts));
    }
    return record;
  }

  private item(item: Item, depth: number): unknown {
    if (!item.isHidden) return this.value(item.value, depth);
    this.unwritten.push(item);
    return REDACTED;
  }

  private value(value: unknown, depth: number): unknown {
    if (typeof value === "string") return this.text(value);
    if (!isObject(value)) return this.primitive(value);
    if (this.ancestors.includes(value)) return "[Circular]";
    if (isProxy(value)) return "[Proxy]";
    this.ancestors.push(value);
    try {
      return this.object(value, depth);
    } catch {
      return "[Unreadable]";
    } finally {
      this.ancestors.pop();
    }
  }

  private primitive(value: unknown): unknown {
    if (typeof value === "bigint") this.isFinal = false;
    const isNoJson = typeof value === "symbol" || (typeof value === "number" && !Number.isFinite(value));
    return isNoJson ? this.text(String(value)) : value;
  }

  private text(text: string): string {
    if (!this.admit(text, this.limits.maxLength)) return `[String ${text.length} characters]`;
    if (text.length > this.limits.maxLength) this.isFinal = false;
    this.texts.push(text);
    return text;
  }

  private errorText(text: string): ErrorText | string {
    this.isFinal = false;
    return this.admit(text, this.maxErrorText()) ? new ErrorText(text) : `[String ${text.length} characters]`;
  }

  private maxErrorText(): number {
    return Math.max(MAX_ERROR_TEXT, this.limits.maxLength);
  }

  /** Gathers the secrets that the text names, and says whether there is room for it. */
  private admit(text: string, maxLength: number): boolean {
    const hasRoom = this.charactersLeft > 0;
    if (!hasRoom || text.length > maxLength) this.leaveOut(text);
    if (!hasRoom) return false;
    this.charactersLeft -= Math.min(text.length, maxLength + MARGIN);
    this.secrets.read(text, maxLength);
    return true;
  }

  private leaveOut(value: unknown): void {
    this.unwritten.push({ value, isHidden: false });
  }

  private object(value: object, depth: number): unknown {
    const classes = classesOf(value);
    const label = labelOf(value, classes);
    const { isError } = classes;
    const isTooDeep = isError ? this.ancestors.length > depth + MAX_CAUSES : depth >= this.limits.maxDepth;
    if (label !== undefined || this.objectsLeft-- <= 0 || isTooDeep) {
      this.leaveOut(value);
      return label === undefined ? `[${kindOf(value, classes)}]` : this.text(label);
    }

    const contents = contentsOf(value, this.limits.maxItems, this.secrets.isSecret);
    const { shape, entries, total } = contents;
    const isOpaque = shape === "record" && total === 0 && !isError && kindOf(value, classes) !== "Object";
    if (isOpaque || total > entries.length) this.leaveOut(value);
    if (isOpaque) return `[${kindOf(value, classes)}]`;
    if (isError) return this.error(value, contents, depth);
    return shape === "record" ? this.properties(contents, depth + 1, {}) : this.list(contents, depth + 1);
  }

  /** Causes do not count as nesting. */
  private error(error: object, contents: Contents, depth: number): object {
    const entries = contents.entries.filter(({ key }) => !ERROR_KEYS.includes(key));
    const total = contents.total - (contents.entries.length - entries.length);
    const copy: Record<string, unknown> = {
      name: this.errorText(errorName(error)),
      message: this.errorText(messageOf(error)),
    };
    this.properties({ ...contents, entries, total }, depth + 1, copy);
    const stack = this.withStacks ? textOf(error, "stack") : undefined;
    if (stack !== undefined) copy.stack = this.errorText(stack);
    for (const key of ["cause", "errors"]) {
      if (Object.hasOwn(error, key)) copy[key] = this.value(ownValue(error, key), depth);
    }
    return copy;
  }

  /** A map is a list of pairs, since its keys can be anything. */
  private list({ shape, entries, total }: Contents, depth: number): unknown[] {
    const items = entries.map((entry) =>
      shape === "map" ? [this.key(entry.key, depth), this.item(entry, depth)] : this.item(entry, depth),
    );
    if (total > items.length) items.push(`... ${total - items.length} more`);
    return items;
  }

  private properties({ entries, total }: Contents, depth: number, copy: object): object {
    for (const entry of entries) {
      const key = entry.isHidden ? this.key(entry.key, depth) : this.value(entry.key, depth);
      setProperty(copy, key as string, this.item(entry, depth));
    }
    if (total > entries.length) setProperty(copy, "...", `${total - entries.length} more`);
    return copy;
  }

  /** To hide the key `password` would tell that it is the password. */
  private key(key: unknown, depth: number): unknown {
    return typeof key === "string" && isBareName(key) ? key : this.value(key, depth);
  }
}

function asItIs(copy: unknown): unknown {
  return copy;
}

/** As data, even if the key is `__proto__` or that of a frozen built-in property. */
export function setProperty(record: object, key: string, value: unknown): void {
  if (!(key in Object.prototype)) (record as Record<string, unknown>)[key] = value;
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
}
