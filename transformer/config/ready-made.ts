// The aspects that `use` can name. Their code is under aspects/, and their options are in aspects.schema.json.
import type { AdviceDefinition, AdviceKind } from "../model/aspects.js";

/** The sorts of join point that ready-made aspects tell apart. */
export type Sort = "sync" | "async" | "generator" | "asyncGenerator" | "constructor" | "handler";

export interface ReadyMade {
  readonly className: string;
  /** The library behind it, and the major version to install. */
  readonly peer?: { readonly name: string; readonly major: number };
  /** No two serve the same sort of join point. */
  readonly advice: readonly ReadyMadeMethod[];
  /** It answers a call with the result of another, so all that a result depends on must show in the join point. */
  readonly reusesResults?: boolean;
}

export interface ReadyMadeMethod {
  readonly kind: AdviceKind;
  readonly method: string;
  readonly throwing?: string;
  readonly serves: readonly Sort[];
}

export interface ReadyMadeAdvice extends AdviceDefinition {
  readonly readyMade: ReadyMade;
  readonly serves: readonly Sort[];
}

export function isReadyMade(definition: AdviceDefinition): definition is ReadyMadeAdvice {
  return "readyMade" in definition;
}

const FUNCTIONS: readonly Sort[] = ["sync", "async"];
const GENERATORS: readonly Sort[] = ["generator", "asyncGenerator"];
const COCKATIEL = { name: "cockatiel", major: 3 };

export const READY_MADE = {
  logging: {
    className: "Logging",
    advice: [
      { kind: "around", method: "log", serves: FUNCTIONS },
      { kind: "around", method: "logGenerator", serves: GENERATORS },
    ],
  },
  timing: {
    className: "Timing",
    advice: [
      { kind: "around", method: "time", serves: FUNCTIONS },
      { kind: "around", method: "timeGenerator", serves: GENERATORS },
    ],
  },
  tracing: {
    className: "Tracing",
    peer: { name: "@opentelemetry/api", major: 1 },
    advice: [
      { kind: "around", method: "trace", serves: FUNCTIONS },
      { kind: "around", method: "traceGenerator", serves: GENERATORS },
    ],
  },
  "translate-errors": {
    className: "TranslateErrors",
    advice: [
      {
        kind: "afterThrowing",
        method: "translate",
        throwing: "error",
        serves: [...FUNCTIONS, ...GENERATORS, "constructor"],
      },
    ],
  },
  retry: {
    className: "Retry",
    peer: COCKATIEL,
    advice: [{ kind: "around", method: "retry", serves: ["async"] }],
  },
  "circuit-breaker": {
    className: "CircuitBreaker",
    peer: COCKATIEL,
    advice: [{ kind: "around", method: "guard", serves: ["async"] }],
  },
  transactional: {
    className: "Transactional",
    advice: [{ kind: "around", method: "transact", serves: ["async"] }],
  },
  cache: {
    className: "Cache",
    peer: { name: "lru-cache", major: 11 },
    advice: [{ kind: "around", method: "cache", serves: FUNCTIONS }],
    reusesResults: true,
  },
  validate: {
    className: "Validate",
    advice: [
      { kind: "before", method: "validate", serves: ["sync", "generator", "constructor"] },
      { kind: "before", method: "validateAsync", serves: ["async", "asyncGenerator"] },
    ],
  },
} satisfies Record<string, ReadyMade>;
