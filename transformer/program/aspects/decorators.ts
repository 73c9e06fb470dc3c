// Reads `@Aspect`, `@Pointcut` and the advice decorators of one class, without regard to inheritance.
import type * as TS from "typescript";
import { checkedProfile } from "../../config/profiles.js";
import {
  attempt,
  error,
  refuse,
  type Report,
  type Written,
  writtenAt,
  writtenInQuotes,
} from "../../diagnostics/problem.js";
import { quote, suggestOneOf } from "../../diagnostics/suggest.js";
import {
  ADVICE_KINDS,
  type AdviceDefinition,
  type AdviceKind,
  type AspectSettings,
  MODES,
  type NamedPointcut,
  type PointcutText,
} from "../../model/aspects.js";
import { decoratorsOf, hasModifier } from "../../syntax.js";
import { splitDecorator } from "../annotations/annotations.js";
import { constantValue, definitionOf, propertiesOf } from "../constants.js";
import { placeOf, type ProgramContext } from "../context.js";
import { apiNameOf } from "../modules/packages.js";
import { nameText } from "../names.js";
import { describeCondition, describeParameters } from "./advice-method.js";

export interface Decorations {
  /** Set if the class has `@Aspect`. */
  readonly settings: AspectSettings | undefined;
  readonly pointcuts: ReadonlyMap<string, NamedPointcut>;
  readonly advice: readonly AdviceDefinition[];
  /** Also if they are faulty, and so left out here. */
  readonly hasMemberDecorators: boolean;
}

interface ApiDecorator {
  readonly name: string;
  readonly args: readonly TS.Expression[];
  readonly node: TS.Decorator;
}

type Rule = "string" | "number" | "boolean" | "profiles" | readonly string[];

const ASPECT_OPTIONS = {
  order: "number",
  inside: "string",
  adviceOrder: ["kind", "listed"],
  reentrant: "boolean",
  profiles: "profiles",
} as const;
const ADVICE_OPTIONS = {
  returning: "string",
  throwing: "string",
  once: "boolean",
  follow: "boolean",
  mode: MODES,
} as const;

/** Undefined if the class has none of these decorators. */
export function readDecorations(
  context: ProgramContext,
  node: TS.ClassLikeDeclaration,
  report: Report,
): Decorations | undefined {
  const { ts } = context;
  const aspect = apiDecorators(context, node).find(({ name }) => name === "Aspect");
  const onMembers = node.members.flatMap((member) =>
    apiDecorators(context, member).map((decorator) => ({ member, decorator })),
  );
  if (!aspect && onMembers.length === 0) return undefined;

  for (const decorator of [...(aspect ? [aspect] : []), ...onMembers.map((entry) => entry.decorator)]) {
    if (splitDecorator(context, decorator.node).args) continue;
    const message = `Without parentheses, @${decorator.name} would replace what it decorates. Write @${decorator.name}().`;
    report(error("invalidAspect", placeOf(decorator.node), message));
  }

  const pointcuts = new Map<string, NamedPointcut>();
  const advice: AdviceDefinition[] = [];
  for (const { member, decorator } of onMembers) {
    const method = member.name && writtenAt(nameText(ts, member.name), placeOf(member.name));
    const kind = ADVICE_KINDS.find((known) => known.toLowerCase() === decorator.name.toLowerCase());
    attempt(report, () => {
      if (method && decorator.name === "Pointcut") pointcuts.set(method.text, readPointcut(context, member, decorator));
      if (method && kind) advice.push(readAdvice(context, kind, member, method, decorator));
    });
  }
  const settings = aspect && (attempt(report, () => readOptions(context, aspect.args[0], ASPECT_OPTIONS).values) ?? {});
  return { settings, pointcuts, advice, hasMemberDecorators: onMembers.length > 0 };
}

function apiDecorators(context: ProgramContext, node: TS.Node): ApiDecorator[] {
  return decoratorsOf(context.ts, node).flatMap((decorator) => {
    const { callee, args = [] } = splitDecorator(context, decorator);
    const name = apiNameOf(context, callee);
    return name === undefined ? [] : { name, args, node: decorator };
  });
}

function readPointcut(context: ProgramContext, member: TS.ClassElement, decorator: ApiDecorator): NamedPointcut {
  const text = readPointcutText(context, decorator);
  const signature = context.ts.isMethodDeclaration(member) && context.checker.getSignatureFromDeclaration(member);
  if (!signature) return { ...text, parameters: [] };
  const parameters = describeParameters(context, signature);
  const first = parameters[0]?.type();
  const takesJoinPoint = first?.kind === "declared" && first.declaration.name === "JoinPoint";
  return {
    ...text,
    parameters: parameters.slice(takesJoinPoint ? 1 : 0),
    method: () => describeCondition(context, member, signature, takesJoinPoint),
  };
}

function readPointcutText(context: ProgramContext, { args: [text], node }: ApiDecorator): PointcutText {
  return {
    written: text ? readString(context, text) : writtenAt("", placeOf(node)),
    folder: context.build.configFolder,
  };
}

function readAdvice(
  context: ProgramContext,
  kind: AdviceKind,
  member: TS.ClassElement,
  method: Written,
  decorator: ApiDecorator,
): AdviceDefinition {
  const { ts } = context;
  if (hasModifier(ts, member, ts.SyntaxKind.StaticKeyword) || (member.name && ts.isPrivateIdentifier(member.name))) {
    refuse(
      "invalidAspect",
      method.place,
      "Advice is called on the aspect's instance, so it can be neither static nor #private.",
    );
  }
  const { values, expressions } = readOptions(context, decorator.args[1], ADVICE_OPTIONS);
  const { mode = "inline", once = false, follow } = values as Partial<AdviceDefinition>;
  const [returning, throwing] = ["returning", "throwing"]
    .map((key) => expressions.get(key))
    .map((name) => name && readString(context, name));
  return {
    kind,
    method,
    mode,
    once,
    follow,
    returning,
    throwing,
    pointcut: readPointcutText(context, decorator),
    place: placeOf(decorator.node),
  };
}

function refuseVariable(expression: TS.Expression, what: string): never {
  return refuse(
    "invalidAspect",
    placeOf(expression),
    `The weaver reads this argument at build time, so it must be a constant ${what}.`,
  );
}

function readString(context: ProgramContext, expression: TS.Expression): Written {
  const definition = definitionOf(context, expression);
  if (context.ts.isStringLiteralLike(definition)) return writtenInQuotes(definition.text, placeOf(definition));
  const value = constantValue(context, expression);
  return typeof value === "string" ? writtenAt(value, placeOf(expression)) : refuseVariable(expression, "string");
}

function readProfiles(context: ProgramContext, expression: TS.Expression): string[] {
  const names = constantValue(context, expression);
  return Array.isArray(names) && names.every((name) => typeof name === "string")
    ? names.map((name) => checkedProfile(name, placeOf(expression)))
    : refuseVariable(expression, "list of strings");
}

function readOptions(
  context: ProgramContext,
  argument: TS.Expression | undefined,
  rules: Readonly<Record<string, Rule>>,
): { values: object; expressions: ReadonlyMap<string, TS.Expression> } {
  if (!argument) return { values: {}, expressions: new Map() };
  const literal = definitionOf(context, argument);
  const expressions = context.ts.isObjectLiteralExpression(literal)
    ? propertiesOf(context, literal)
    : refuseVariable(argument, "object");
  const values = [...expressions].map(([key, expression]) => {
    if (key === "...") refuseVariable(expression, "object");
    const rule = Object.hasOwn(rules, key) ? rules[key] : undefined;
    if (!rule)
      refuse(
        "invalidAspect",
        placeOf(expression.parent),
        `Unknown option ${quote(key)}.`,
        suggestOneOf(key, Object.keys(rules)),
      );
    if (rule === "profiles") return [key, readProfiles(context, expression)] as const;
    const value = constantValue(context, expression);
    if (typeof value !== (typeof rule === "string" ? rule : "string"))
      refuseVariable(expression, typeof rule === "string" ? rule : "string");
    if (typeof rule !== "string" && !rule.includes(value as string)) {
      refuse(
        "invalidAspect",
        placeOf(expression),
        `${quote(key)} cannot be ${quote(value as string)}.`,
        suggestOneOf(value as string, rule),
      );
    }
    return [key, value] as const;
  });
  return { values: Object.fromEntries(values), expressions };
}
