// Advice that changes nothing and counts its runs, in every shape that the weaver has for it.

export const IDLE_ASPECTS = `
  import type { Advised, JoinPoint, ProceedingJoinPoint } from "aspect-weaver";
  export const seen: string[] = [];
  const note = (jp: JoinPoint) => void seen.push(jp.kind + " " + jp.signature.name);
  export class Idle {
    watch(jp: JoinPoint) { note(jp); }
    bare() {}
    rethrow(error: unknown): never { throw error; }
    general(jp: ProceedingJoinPoint) { note(jp); return jp.proceed(); }
    copying(jp: ProceedingJoinPoint) { note(jp); return jp.proceed([...jp.args]); }
    compiled(jp: ProceedingJoinPoint) { seen.push(jp.kind + " " + jp.signature.name); return jp.proceed(); }
    *driven(jp: ProceedingJoinPoint): Advised { seen.push(jp.kind + " " + jp.signature.name); return yield jp.proceed(); }
    count = 0;
    *split(jp: ProceedingJoinPoint): Advised { const { kind } = jp; note(jp); try { return yield jp.proceed(); } finally { if (kind) this.count++; } }
    *nested(jp: ProceedingJoinPoint): Advised { try { note(jp); return yield jp.proceed(); } catch (error) { throw error; } }
    replaced(jp: ProceedingJoinPoint) { return jp.proceed(); }
    constructor() { this.replaced = (jp) => (note(jp), jp.proceed()); }
  }
  export class Other extends Idle {}`;

const anyOf = (designator, modifiers) => modifiers.map((modifier) => `${designator}(${modifier} * *(..))`).join(" || ");

export const FUNCTIONS = anyOf("execution", [
  "",
  "get",
  "set",
  "local",
  "local get",
  "local set",
  "callback",
  "local callback",
]);
export const CONSTRUCTORS = "execution(new(..))";
export const CALLS = `${anyOf("call", ["", "local"])} || call(new(..))`;

export const IDLE_ADVICE = {
  before: { kind: "before", method: "watch" },
  bareBefore: { kind: "before", method: "bare" },
  after: { kind: "after", method: "watch" },
  afterReturning: { kind: "afterReturning", method: "watch" },
  afterThrowing: { kind: "afterThrowing", method: "watch" },
  isolated: { kind: "after", method: "watch", mode: "isolated" },
  recover: { kind: "recover", method: "rethrow", throwing: "error" },
  general: { kind: "around", method: "general" },
  copying: { kind: "around", method: "copying" },
  compiled: { kind: "around", method: "compiled" },
  driven: { kind: "around", method: "driven" },
  split: { kind: "around", method: "split" },
  nested: { kind: "around", method: "nested" },
  replaced: { kind: "around", method: "replaced" },
};

/** The named advice on a pointcut. Constructors get those kinds that they can take. */
export function idleAspect(names, pointcut, className = "Idle") {
  const advice = names.map((name) => {
    const takesConstructors = pointcut.includes("execution") && !["around", "recover"].includes(IDLE_ADVICE[name].kind);
    return { ...IDLE_ADVICE[name], pointcut: takesConstructors ? `${pointcut} || ${CONSTRUCTORS}` : pointcut };
  });
  return { module: "./src/idle.ts", class: className, adviceOrder: "listed", advice };
}
