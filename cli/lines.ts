// How join points and advice look in a terminal.
import { fileAndLine } from "./diagnostics.js";
import type {
  AdviceJson,
  AnnotationJson,
  AppliedAdviceJson,
  Condition,
  FlowStartJson,
  JoinPointJson,
  ProfilesJson,
} from "./json-shapes.js";
import { type Line, type LineSpan, styled } from "./terminal.js";

const KIND_WIDTH = "afterReturning".length;
const MAX_OPTION_WIDTH = 60;
const LEADS = { execution: "", call: "call of ", handler: "catch in ", get: "read of ", set: "write of " };

export function joinPointLine({ kind, declaringType, name, signature, location }: JoinPointJson): LineSpan[] {
  const shown = kind === "handler" ? `${declaringType}.${name}` : signature;
  return [styled("cyan", fileAndLine(location)), "  ", LEADS[kind], styled("bold", shown)];
}

export function adviceLine({ kind, aspect, method, mode }: AdviceJson): LineSpan[] {
  const line = [styled("dim", kind.padEnd(KIND_WIDTH)), `  ${aspect}.${method}`];
  return mode === "inline" ? line : [...line, styled("dim", ` (${mode})`)];
}

export function appliedAdviceLine(advice: AppliedAdviceJson): LineSpan[] {
  const annotation = advice.annotation ? [`  ${annotationText(advice.annotation)}`] : [];
  return [...adviceLine(advice), ...annotation, ...conditionSpans(advice.condition)];
}

/** `@Retryable({ attempts: 3, on: [Busy] })` */
export function annotationText({ name, options, computed }: AnnotationJson): string {
  const constants = Object.entries(options).map(([option, value]) => [option, JSON.stringify(value)] as const);
  const parts = [...constants, ...Object.entries(computed)].map(([option, written]) => {
    const text = oneLine(written);
    if (text === "" || text === option) return option;
    return `${option}: ${text.length > MAX_OPTION_WIDTH ? `${text.slice(0, MAX_OPTION_WIDTH)}...` : text}`;
  });
  return parts.length > 0 ? `@${name}({ ${parts.join(", ")} })` : `@${name}`;
}

export function conditionSpans(condition: Condition): LineSpan[] {
  return condition === null ? [] : [styled("yellow", `  if ${condition}`)];
}

/** A pointcut may be written over several lines. */
export function oneLine(text: string): string {
  return text.trim().replace(/\s+/g, " ");
}

export function flowLine({ flow, condition }: FlowStartJson): Line {
  return [styled("dim", "  starts  "), flow, ...conditionSpans(condition)];
}

export function flowLines(starts: readonly FlowStartJson[] = []): Line[] {
  if (starts.length === 0) return [];
  return ["Where flows start", ...starts.flatMap((start) => [joinPointLine(start.joinPoint), flowLine(start)]), ""];
}

export function profileLines(profiles: ProfilesJson | undefined): Line[] {
  if (!profiles) return [];
  return [
    `Active profiles: ${profiles.active.join(", ") || "none"}.`,
    ...profiles.off.map(({ aspect, profiles: wanted, location }) => [
      styled("yellow", "  off  "),
      `${aspect}, whose profiles are ${wanted.join(", ")}  `,
      styled("cyan", fileAndLine(location)),
    ]),
    "",
  ];
}
