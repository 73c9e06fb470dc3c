import { memoize } from "../memo.js";

const ESCAPE = /\\u\{([\da-f]{1,5})\}|\\u([\da-f]{4})/gi;

/**
 * Names for generated code, each ending in `$` and unlike any word in the file. The compiler's own unique names would
 * number every function's locals apart, which is slow and hard to read.
 */
export class Names {
  private readonly taken: Set<string>;
  private readonly counts = new Map<string, number>();

  constructor(text: string) {
    const plain = text.replace(ESCAPE, (_, long?: string, short?: string) =>
      String.fromCodePoint(parseInt(long ?? short ?? "", 16)),
    );
    this.taken = new Set(plain.includes("$") ? plain.match(/[\w$]+/g)?.filter((word) => word.includes("$")) : []);
  }

  /** The same name each time: for what is local to a function, and may hide its namesake in an outer one. */
  readonly local = memoize((hint: string) => this.fresh(hint));

  /** A new name each time. */
  fresh(hint: string): string {
    const stem = `${hint
      .slice(0, 80)
      .replace(/\W+/g, "_")
      .replace(/^(?=\d)/, "_")}$`;
    for (let count = this.counts.get(stem) ?? 1; ; count++) {
      const name = count === 1 ? stem : `${stem}${count}`;
      if (this.taken.has(name)) continue;
      this.counts.set(stem, count + 1);
      return name;
    }
  }
}
