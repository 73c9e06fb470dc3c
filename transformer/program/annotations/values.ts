// What a decorator expression is worth, as far as the source shows it.
import type * as TS from "typescript";

export type Later = () => Value;

/** The values of parameters and loop variables, by their declarations. */
export type Scope = ReadonlyMap<TS.Node, Later>;

export type Value =
  | Core
  | { readonly kind: "either"; readonly options: readonly Value[] }
  /** `inner`, reached through `node`. To put it on something is to put these annotations on. */
  | { readonly kind: "via"; readonly node: TS.Node; readonly carried: readonly Carried[]; readonly inner: Value };

export type Core =
  /** `target`: an argument that a decorator is given. */
  | { readonly kind: "unknown" | "target" }
  | { readonly kind: "function"; readonly node: TS.FunctionLikeDeclaration; readonly scope: Scope }
  | { readonly kind: "object"; entries(): ReadonlyMap<string, Later> }
  /** An array, or the decorator that a library composes of its items. */
  | { readonly kind: "list"; readonly items: readonly Later[] };

/** An annotation that a value is sure to put on. */
export interface Carried {
  /** Of `Requires`, in `Requires({ role })`. */
  readonly declaration: TS.Declaration;
  /** One of these gives it its arguments. None, for a decorator that is not called. */
  readonly calls: readonly TS.CallExpression[];
  readonly trail: Trail;
}

/** The nodes that were followed to find an annotation. Nested, so that it can grow without being copied. */
export type Trail = TS.Node | readonly Trail[];

export const UNKNOWN: Value = { kind: "unknown" };
export const TARGET: Value = { kind: "target" };
export const NO_SCOPE: Scope = new Map();

export function via(node: TS.Node, inner: Value, carried: readonly Carried[] = []): Value {
  return { kind: "via", node, carried, inner };
}

export function list(items: readonly Later[]): Value {
  return { kind: "list", items };
}

export function either(options: readonly Value[]): Value {
  return options.length > 1 ? { kind: "either", options } : (options[0] ?? UNKNOWN);
}

/** Undefined where it is one of several. */
export function coreOf(value: Value): Core | undefined {
  if (value.kind === "via") return coreOf(value.inner);
  return value.kind === "either" ? undefined : value;
}

/** A value that is derived from another, such as its property or its result. It carries nothing of the other's. */
export function derive(value: Value, from: (core: Core) => Value): Value {
  if (value.kind === "via") return via(value.node, derive(value.inner, from));
  return value.kind === "either" ? either(value.options.map((option) => derive(option, from))) : from(value);
}

/** What was met on the way to the value's core, and what `inCore` finds there. */
export function gather(value: Value, inCore: (core: Core) => readonly Carried[]): readonly Carried[] {
  const found: Carried[] = [];
  let [rest, trail]: [Value, Trail] = [value, []];
  const add = (carried: readonly Carried[]): void => {
    for (const one of carried) found.push({ ...one, trail: [trail, one.trail] });
  };
  for (; rest.kind === "via"; rest = rest.inner) {
    trail = [trail, rest.node];
    add(rest.carried);
  }
  add(rest.kind === "either" ? common(rest.options.map((option) => gather(option, inCore))) : inCore(rest));
  return found;
}

/** The annotations that each of the alternatives has. */
export function common(alternatives: readonly (readonly Carried[])[]): readonly Carried[] {
  const declared = alternatives.map((carried) => new Set(carried.map(({ declaration }) => declaration)));
  return [...new Set(alternatives.flat())].filter(({ declaration }) => declared.every((one) => one.has(declaration)));
}

export function passes(trail: Trail, test: (node: TS.Node) => boolean): boolean {
  return "kind" in trail ? test(trail) : trail.some((part) => passes(part, test));
}
