// How join points and advice look in a terminal.
import type { AdviceJson, AppliedAdviceJson, Condition, JoinPointJson } from "./json-shapes.js";
import { fileAndLine } from "./locations.js";
import { type Span, styled } from "./terminal.js";

const KIND_WIDTH = "afterReturning".length;
const LEADS = { execution: "", call: "call of ", handler: "catch in ", get: "read of ", set: "write of " };

export function joinPointLine({ kind, declaringType, name, signature, location }: JoinPointJson): Span[] {
  const shown = kind === "handler" ? `${declaringType}.${name}` : signature;
  return [styled("cyan", fileAndLine(location)), "  ", LEADS[kind], styled("bold", shown)];
}

export function adviceLine({ kind, aspect, method, mode }: AdviceJson): Span[] {
  const line = [styled("dim", kind.padEnd(KIND_WIDTH)), `  ${aspect}.${method}`];
  return mode === "inline" ? line : [...line, styled("dim", ` (${mode})`)];
}

export function appliedAdviceLine(advice: AppliedAdviceJson): Span[] {
  return [...adviceLine(advice), ...conditionSpans(advice.condition)];
}

export function conditionSpans(condition: Condition): Span[] {
  return condition === null ? [] : [styled("yellow", `  if ${condition}`)];
}

/** A pointcut may be written over several lines. */
export function oneLine(text: string): string {
  return text.trim().replace(/\s+/g, " ");
}
