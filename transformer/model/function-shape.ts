import type { Range } from "./types.js";

/** What the way a function is written means for weaving it. */
export interface FunctionShape {
  /** Its statements mean the same inside a block. */
  readonly canNest: boolean;
  readonly argumentSource: ArgumentSource;
  /** Whether its body can stay in it while its arguments are read. */
  readonly canReadArguments: boolean;
  /**
   * `plain`: they are names. `fixed`: those of a generator, with literals for defaults. `separable`: to bind them runs
   * code, which means the same at the top of the body. `entangled`: they must be bound where they are.
   */
  readonly parameters: "plain" | "fixed" | "separable" | "entangled";
  /** `hidden`: under "use server" and "use cache" it may not be written. `unsure`: `super(...)` may not have run. */
  readonly thisAccess: "free" | "hidden" | "unsure";
  /** Whether its own `this` is used: by the keyword or `super`, in an arrow inside it too, or by a direct `eval`. */
  readsThis(): boolean;
  readonly hasRest: boolean;
  /** Whether it may use its own `arguments`, by that name or through `eval`. */
  usesArguments(): boolean;
  /** False if there is no `await` of any kind in it. */
  awaits(): boolean;
  /** Undefined if it has no way to call itself that does just what the call at hand would. */
  selfReference(): SelfReference | undefined;
  /** Why no advice can be woven into this constructor. */
  readonly obstacle: string | undefined;
  /** Why its arguments cannot be read, or else why its body cannot move. */
  limits(): { readonly arguments?: string; readonly moving?: string };
}

/**
 * `object`: from `arguments`. `rest`: from its parameters, and a rest parameter that it is given. `declared`: from its
 * parameters alone.
 */
export type ArgumentSource = "object" | "rest" | "declared";

/** How code in a function gets at that very function, whatever has since been put in its place. */
export type SelfReference =
  | { readonly kind: "variable"; readonly name: string }
  /** `this.#name` */
  | { readonly kind: "private"; readonly name: string }
  /** The members of its class or object are noted down as they are defined. */
  | { readonly kind: "member"; readonly holder: Holder; readonly prefix: string }
  /** The function is kept in a new variable, and given the `name` that it would have had. */
  | { readonly kind: "literal"; readonly name: string };

export interface Holder {
  /** Of a class, or of the statement that declares an object. */
  readonly range: Range;
  readonly name: string | undefined;
  /** Code can run, and replace a member, before the next statement. */
  readonly isEager: boolean;
}
