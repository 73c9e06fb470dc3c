// The entry `aspect-weaver/testing`: a join point with which a test calls advice as a plain method.
import { annotation, type AnnotationInstance } from "../runtime/annotations.js";
import type { Decorator, JoinPoint, Marker, ProceedingJoinPoint } from "../runtime/api.js";
import { isObject } from "../runtime/look.js";
import { IMMEDIATE, signaturesOf } from "../runtime/signature.js";
import { classNamesOf } from "./names.js";

/* eslint-disable @typescript-eslint/no-explicit-any -- so that any marker and any body fit without casts */
type MarkerUse = Decorator | Marker<any> | readonly [marker: Marker<any>, value?: object];

export interface JoinPointParts<Target> {
  /** `"place"`, or with its type: `"shop.OrderService.place"`. Default: `"method"`, in the class of `target`. */
  readonly name?: string | undefined;
  readonly target?: Target;
  /** A list, or an object by the names of the parameters. */
  readonly args?: readonly unknown[] | Readonly<Record<string, unknown>> | undefined;
  /** What `jp.annotation` finds: `Requires({ role: "manager" })`, a bare marker, or a pair of a marker and its value. */
  readonly annotations?: Iterable<MarkerUse> | undefined;
  /** Stands for the body. It gets the list that the advice proceeds with, or else `args`. */
  readonly proceed?: ((args: readonly any[]) => unknown) | undefined;
  /** Default `"execution"`. */
  readonly kind?: JoinPoint["kind"] | undefined;
}
/* eslint-enable @typescript-eslint/no-explicit-any */

/**
 * @example
 * const jp = createJoinPoint({ name: "Till.refund", annotations: [Requires({ role: "manager" })] });
 * new Permissions().check(jp);
 */
export function createJoinPoint<Target = undefined>(parts: JoinPointParts<Target> = {}): ProceedingJoinPoint<Target> {
  const { name = "method", args = [], annotations = [], proceed, kind = "execution" } = parts;
  const target = parts.target as Target;
  const dot = name.lastIndexOf(".");
  const type = dot >= 0 ? name.slice(0, dot) : (isObject(target) && classNamesOf(target)[0]) || "Test";
  const values: readonly unknown[] = Array.isArray(args) ? [...args] : Object.values(args);
  const names = Array.isArray(args) ? values.map((_, index) => `arg${index}`) : Object.keys(args);
  const parameters = names.flatMap((parameter) => [parameter, "unknown"]);
  const uses = [...annotations].map(annotationOf);
  return {
    kind,
    signature: signaturesOf(type, "test")(name.slice(dot + 1), 1, "unknown", IMMEDIATE, ...parameters),
    target,
    args: values,
    annotation: <T>(marker: Marker<T>) => uses.find((use) => use.marker === marker)?.value as T | undefined,
    proceed: (others = values) => proceed?.(others),
  };
}

function annotationOf(given: MarkerUse): AnnotationInstance {
  const [marker, value] = Array.isArray(given) ? given : ((given as { use?: unknown[] } | undefined)?.use ?? [given]);
  if (typeof marker === "function" && isObject(marker.defaults)) return annotation("", [value], marker);
  throw new TypeError(
    "aspect-weaver: createJoinPoint takes as annotations only markers that defineAnnotation has made.",
  );
}
