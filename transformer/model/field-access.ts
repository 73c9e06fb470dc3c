import type { Range } from "./types.js";

/** How a read or a write of a field is written, as far as weaving must know. */
export type FieldAccess = AccessForm & {
  /** The name of the property, with its `#`. */
  readonly key: string;
  /** Only code in its class can name the property, or it is reached through `super`. */
  readonly isLexical: boolean;
  /** A class or a directive around it makes it strict code, whatever its file is. */
  readonly isStrict: boolean;
};

export type AccessForm =
  /** `order.total` */
  | { readonly form: "read" }
  /** `order.notify()`, or a tag: the object becomes `this`. */
  | { readonly form: "callee" }
  /** `order.total = 1` */
  | { readonly form: "assignment"; readonly assignment: Range; readonly isValueUsed: boolean }
  /** Any other write: `order.total++`, `[order.total] = list`. */
  | { readonly form: "reference" }
  /** `{ total } = order`. The sources hand a value to this pattern, or to one around it. */
  | { readonly form: "pattern"; readonly sources: readonly PatternSource[] }
  /** `total = 0`, in a class. `namesValue`: an anonymous function or class is named after the field. */
  | { readonly form: "initializer"; readonly namesValue: boolean }
  /** `constructor(public total)`. `precedes` is the field or the constructor's body that runs next. */
  | { readonly form: "parameter"; readonly precedes: Range };

export interface PatternSource {
  readonly range: Range;
  /** `value`: an initialiser, a default or an assignment. The last two: a function, by where it may bind its patterns. */
  readonly kind: "value" | "loop" | "body" | "parameters";
}

/** What keeps an access from being woven. */
export interface AccessObstacle {
  /** Goes on from "where ...". */
  readonly obstacle: string;
  readonly mend: string;
}
