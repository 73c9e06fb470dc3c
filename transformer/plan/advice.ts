// From the definition of an advice to its method, its resolved pointcut and the source of each of its arguments.
import { attempt, type Hint, refuse, type Report, type Written } from "../diagnostics/problem.js";
import { closest, quote, suggestOneOf } from "../diagnostics/suggest.js";
import {
  ADVICE_KINDS,
  type AdviceDefinition,
  type AdviceKind,
  type AdviceMethod,
  type AdviceParameter,
  type AspectDefinition,
} from "../model/aspects.js";
import { bindingsOf } from "../pointcut/bindings.js";
import { designatorOf } from "../pointcut/designators/index.js";
import { mentionsInType } from "../pointcut/mentions.js";
import { printSegments } from "../pointcut/syntax/segments.js";
import type { Resolver } from "../pointcut/resolve.js";
import { designatorsOf, type Pointcut } from "../pointcut/syntax/tree.js";

export interface Advice {
  /** `Audit.record` */
  readonly name: string;
  readonly aspect: AspectDefinition;
  /** The aspect's position among the definitions. */
  readonly aspectIndex: number;
  readonly definition: AdviceDefinition;
  readonly method: AdviceMethod;
  readonly pointcut: Pointcut;
  readonly parameters: readonly (AdviceParameter & { readonly source: ParameterSource })[];
}

type ParameterSource = "joinPoint" | "result" | "error" | "pointcut";

/** All advice that is free of mistakes, from the outside in: aspects with an `order`, those without, annotations. */
export function bindAllAdvice(aspects: readonly AspectDefinition[], resolver: Resolver, report: Report): Advice[] {
  const rank = ({ order }: AspectDefinition): number => order ?? Infinity;
  const isLast = ({ order, annotation }: AspectDefinition): boolean => order === undefined && annotation !== undefined;
  return [...aspects.entries()]
    .sort(([, left], [, right]) =>
      rank(left) === rank(right) ? +isLast(left) - +isLast(right) : rank(left) - rank(right),
    )
    .flatMap(([index, aspect]) =>
      nested(aspect).flatMap((definition) => bindAdvice(aspect, index, definition, resolver, report) ?? []),
    );
}

function nested({ advice, adviceOrder }: AspectDefinition): readonly AdviceDefinition[] {
  return adviceOrder === "listed"
    ? advice
    : ADVICE_KINDS.flatMap((kind) => advice.filter((definition) => definition.kind === kind));
}

function bindAdvice(
  aspect: AspectDefinition,
  aspectIndex: number,
  definition: AdviceDefinition,
  resolver: Resolver,
  report: Report,
): Advice | undefined {
  const name = `${aspect.code.name}.${definition.method.text}`;
  const fits = attempt(report, () => checkKeys(definition));
  const method = attempt(report, () => findMethod(aspect, definition));
  const pointcut = attempt(report, () =>
    resolver.resolve(definition.pointcut, aspect.holder, method?.parameters ?? []),
  );
  if (!fits || !method || !pointcut) return undefined;
  const sources = attempt(report, () => namedSources(name, definition, method, pointcut));
  if (!sources) return undefined;
  const parameters = method.parameters.flatMap((parameter, index) => {
    const source =
      sources.get(parameter.name) ?? attempt(report, () => unnamedSource(name, definition, pointcut, parameter, index));
    return source ? { ...parameter, source } : [];
  });
  return parameters.length === method.parameters.length
    ? { name, aspect, aspectIndex, definition, method, pointcut, parameters }
    : undefined;
}

function checkKeys({ kind, returning, throwing, once, mode, place }: AdviceDefinition): true {
  const onlyFor = (key: string, at: Written | undefined, kinds: string): never =>
    refuse("adviceKind", at?.place ?? place, `${quote(key)} is for ${kinds} advice, and this is ${kind} advice.`);
  if (returning && kind !== "afterReturning") onlyFor("returning", returning, "afterReturning");
  if (throwing && kind !== "afterThrowing" && kind !== "recover")
    onlyFor("throwing", throwing, "afterThrowing and recover");
  if (once && kind !== "afterThrowing") onlyFor("once", undefined, "afterThrowing");
  if (mode !== "inline" && (kind === "around" || kind === "recover")) {
    refuse("adviceKind", place, `${kind} advice gives the result, so its 'mode' cannot be ${quote(mode)}.`);
  }
  return true;
}

function findMethod({ code }: AspectDefinition, { method: { text, place }, kind }: AdviceDefinition): AdviceMethod {
  const method = code.method(text);
  if (!method) {
    const owner =
      code.kind === "class"
        ? `The class ${quote(code.name)} has no instance method`
        : `The module ${quote(code.name)} exports no function`;
    return refuse("unknownMethod", place, `${owner} ${quote(text)}.`, suggestOneOf(text, code.methodNames()));
  }
  if (method.isGenerator && kind !== "around") {
    refuse(
      "adviceKind",
      place,
      `${quote(text)} is a generator, so as ${kind} advice its body would never run. Only around advice can be one.`,
    );
  }
  return method;
}

function namedSources(
  name: string,
  definition: AdviceDefinition,
  method: AdviceMethod,
  pointcut: Pointcut,
): Map<string, ParameterSource> {
  const sources = new Map<string, ParameterSource>(
    [...bindingsOf(pointcut).keys()].map((bound) => [bound, "pointcut"]),
  );
  const outcome = definition.returning ?? definition.throwing;
  if (!outcome) return sources;
  const names = method.parameters.map((parameter) => parameter.name);
  if (!names.includes(outcome.text)) {
    refuse(
      "binding",
      outcome.place,
      `${name} has no parameter ${quote(outcome.text)}.`,
      suggestOneOf(outcome.text, names),
    );
  }
  if (sources.has(outcome.text))
    refuse("binding", outcome.place, `${quote(outcome.text)} is bound twice. Bind each parameter once.`);
  return sources.set(outcome.text, definition.returning ? "result" : "error");
}

/** The first parameter is the join point, unless its type shows that something else was meant. */
function unnamedSource(
  name: string,
  { kind }: AdviceDefinition,
  pointcut: Pointcut,
  parameter: AdviceParameter,
  index: number,
): ParameterSource {
  const type = parameter.type();
  const declaration = type.kind === "declared" ? type.declaration : undefined;
  if (index > 0 || type.kind === "primitive" || declaration?.kind === "class" || parameter.annotationName()) {
    const cause = `The parameter ${quote(parameter.name)} of ${name} is not bound.`;
    refuse("binding", parameter.place, cause, misspelling(parameter, pointcut) ?? howToBind(parameter, kind));
  }
  if (declaration?.name === "ProceedingJoinPoint" && kind !== "around") {
    refuse(
      "adviceKind",
      parameter.place,
      `Only around advice can proceed, and ${name} is ${kind} advice. Take a JoinPoint.`,
    );
  }
  return "joinPoint";
}

const OUTCOME_KEYS: Partial<Record<AdviceKind, string>> = {
  afterReturning: "returning",
  afterThrowing: "throwing",
  recover: "throwing",
};

/** A word in the pointcut that was read as a type, and looks like the parameter's name. Types start with a capital. */
function misspelling({ name }: AdviceParameter, pointcut: Pointcut): Hint | undefined {
  const words = designatorsOf(pointcut)
    .flatMap((use) => designatorOf(use).bindable?.(use) ?? [])
    .flatMap((pattern) => mentionsInType(pattern, "value"))
    .map(({ pattern }) => ({ written: printSegments(pattern.segments), place: pattern.place }))
    .filter(({ written }) => /^\p{Ll}/u.test(written));
  const nearest = closest(
    name,
    words.map(({ written }) => written),
  );
  const word = words.find(({ written }) => written === nearest);
  return (
    word && {
      ...word,
      meant: name,
      sentence: `The pointcut has ${quote(word.written)}. Did you mean ${quote(name)} there?`,
    }
  );
}

function howToBind({ name, type, annotationName }: AdviceParameter, kind: AdviceKind): string {
  const declared = type();
  if (declared.kind === "declared" && declared.declaration.name.endsWith("JoinPoint")) {
    return "The join point must be the first parameter.";
  }
  if (annotationName()) return `Name it in the pointcut: @annotation(${name}) or @within(${name}).`;
  const key = OUTCOME_KEYS[kind];
  return `Name it ${key ? `in '${key}', or ` : ""}in the pointcut: args(${name}, ..) or target(${name}).`;
}
