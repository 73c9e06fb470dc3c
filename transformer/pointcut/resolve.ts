// Turns the names in a pointcut into what they stand for: named pointcuts, and parameters of the advice.
import { type Place, refuse } from "../diagnostics/problem.js";
import { quote, suggest } from "../diagnostics/suggest.js";
import { memoize, memoizeWeakly } from "../memo.js";
import type { AdviceParameter, NamedPointcut, PointcutHolder, PointcutText } from "../model/aspects.js";
import { type Type, UNKNOWN } from "../model/types.js";
import { bindingsOf } from "./bindings.js";
import type { IfCondition } from "./designators/if.js";
import { DESIGNATOR_NAMES, designatorOf } from "./designators/index.js";
import { parsePointcut } from "./syntax/parse.js";
import { printType } from "./syntax/print.js";
import { MAX_DEPTH } from "./syntax/scanner.js";
import { boundName, designatorsOf, type NamedUse, operandsOf, type Pointcut, type TypePattern } from "./syntax/tree.js";
import { matchesQualifiedName } from "./wildcards.js";

export interface PointcutLibrary {
  /** The config's `pointcuts`. */
  readonly named: ReadonlyMap<string, NamedPointcut>;
  readonly holders: readonly PointcutHolder[];
  /** The number by which woven code reaches an instance of the holder or its class, for `if()`. */
  numberOf(holder: PointcutHolder, isStatic: boolean): number;
}

/** What a name in `args(...)` and its relatives may stand for. `given` is set for a named pointcut's parameter. */
interface Variable {
  readonly parameter: AdviceParameter;
  readonly given?: TypePattern;
}

interface Scope {
  readonly folder: string;
  readonly holder: PointcutHolder | undefined;
  readonly variables: ReadonlyMap<string, Variable>;
  /** The named pointcut whose text is at hand. */
  readonly definition: NamedPointcut | undefined;
  /** The named pointcuts that are being resolved, outermost first. */
  readonly path: readonly { readonly name: string; readonly definition: NamedPointcut }[];
  /** The operators and named pointcuts that stand around the pointcut at hand. */
  readonly depth: number;
}

export class Resolver {
  private readonly parse = memoize(parsePointcut);

  constructor(private readonly library: PointcutLibrary) {}

  /** Throws a `Refusal` for the first mistake. */
  resolve(text: PointcutText, holder: PointcutHolder | undefined, parameters: readonly AdviceParameter[]): Pointcut {
    const variables = variablesFor(parameters);
    const definition = [...(holder?.pointcuts.values() ?? [])].find((named) => named === text);
    const scope = { folder: text.folder, holder, variables, definition, path: [], depth: 0 };
    return new Resolution(this.library, this.parse, variables).visit(this.parse(text.written), scope);
  }
}

function variablesFor(parameters: readonly AdviceParameter[]): Map<string, Variable> {
  return new Map(parameters.map((parameter) => [parameter.name, { parameter }]));
}

class Resolution {
  // A named pointcut that is used twice is resolved once, or a chain of such uses would double at every step.
  private readonly resolved = memoize((_: NamedPointcut) => new Map<string, Pointcut>());
  private readonly filterNumber = memoize((_: Type) => this.filterCount++);
  private filterCount = 0;

  constructor(
    private readonly library: PointcutLibrary,
    private readonly parse: typeof parsePointcut,
    private readonly adviceVariables: ReadonlyMap<string, Variable>,
  ) {}

  visit(pointcut: Pointcut, outer: Scope): Pointcut {
    const scope = { ...outer, depth: outer.depth + 1 };
    switch (pointcut.kind) {
      case "and":
      case "or":
        return { ...pointcut, operands: pointcut.operands.map((operand) => this.visit(operand, scope)) };
      case "not":
        return { ...pointcut, operand: this.visit(pointcut.operand, scope) };
      case "named":
        return checkNesting({ ...pointcut, target: this.visitNamed(pointcut, scope) }, scope.path.length, scope.depth);
      default: {
        const resolved = designatorOf(pointcut).resolve?.(pointcut, {
          folder: scope.folder,
          bind: (pattern, role) => bind(pattern, scope, role === "annotation"),
          resolve: (inner) => this.visit(inner, scope),
          condition: (place) => this.condition(place, scope),
        });
        return { ...pointcut, ...resolved };
      }
    }
  }

  /** What an `if()` calls, and with what. */
  private condition(place: Place, scope: Scope): IfCondition {
    const { definition, holder } = scope;
    const method = definition?.method?.();
    if (!definition || !holder || !method) {
      const fix = `Write @Pointcut("... && if()") on a method that returns a boolean, and use that pointcut here.`;
      return refuse("condition", place, `'if()' stands for the body of a @Pointcut method, and there is none. ${fix}`);
    }
    const { name, isStatic, takesJoinPoint, obstacle } = method;
    if (obstacle) refuse("condition", place, `'if()' cannot call ${quote(name)}, because ${obstacle}.`);

    const { parameters } = definition;
    const rest = withoutConditions(this.parse(definition.written));
    const inner =
      parameters.length > 0 ? this.visit(rest, { ...scope, variables: variablesFor(parameters) }) : undefined;
    const unbound = parameters.find((parameter) => !inner || !bindingsOf(inner).has(parameter.name));
    if (unbound) {
      const fix = `Bind it beside the 'if()', as in 'args(${unbound.name}, ..) && if()'.`;
      refuse("binding", unbound.place, `The parameter ${quote(unbound.name)} of ${quote(name)} is not bound. ${fix}`);
    }
    const names = [...(takesJoinPoint ? [undefined] : []), ...parameters.map((parameter) => parameter.name)];
    return { decider: { aspect: this.library.numberOf(holder, isStatic), name }, names, inner };
  }

  private visitNamed(use: NamedUse, scope: Scope): Pointcut | undefined {
    const { definition, holder } = this.find(use, scope);
    const path = [...scope.path, { name: use.name, definition }];
    checkCycle(path, use.place);
    checkNesting(use, scope.path.length, scope.depth);
    if (use.args.length !== definition.parameters.length) {
      const count = definition.parameters.length;
      refuse(
        "namedPointcut",
        use.place,
        `The pointcut ${quote(use.name)} takes ${count} argument${count === 1 ? "" : "s"}, not ${use.args.length}.`,
      );
    }
    if (holder && definition.written.text.trim() === "") return undefined;

    const given = use.args.map((argument) => bind(argument, scope, false));
    const key = [...(holder?.segments ?? []), ...given.map((argument) => this.keyOf(argument))].join(" ");
    const known = this.resolved(definition).get(key);
    if (known) return known;
    checkUses(this.resolved(definition).size, use.place);

    // A pointcut of the config has no parameters, and binds the advice's own by name.
    const own = definition.parameters.map(
      (parameter, index) => [parameter.name, { parameter, given: given[index] }] as const,
    );
    const variables = holder ? new Map(own) : this.adviceVariables;
    const inner = { folder: definition.folder, holder, variables, definition, path, depth: scope.depth };
    const target = this.visit(this.parse(definition.written), inner);
    this.resolved(definition).set(key, target);
    return target;
  }

  /** The same for two arguments that bind the same name through the same filters. */
  private keyOf(argument: TypePattern): string {
    if (argument.kind !== "bound") return printType(argument);
    return `${this.filterNumber(argument.filter)}:${argument.also ? this.keyOf(argument.also) : argument.name}`;
  }

  private find({ name, place }: NamedUse, scope: Scope): { definition: NamedPointcut; holder?: PointcutHolder } {
    const { named, holders } = this.library;
    const own = scope.holder?.pointcuts.get(name);
    if (own) return { definition: own, holder: scope.holder };
    const shared = named.get(name);
    if (shared) return { definition: shared };

    const qualifier = name.split(".");
    const member = qualifier.pop() ?? "";
    const [holder, rival] = holders.filter(
      ({ segments, pointcuts }) =>
        qualifier.length > 0 && pointcuts.has(member) && matchesQualifiedName(qualifier, segments),
    );
    if (holder && rival) {
      const names = [holder, rival].map(({ segments }) => quote([...segments, member].join(".")));
      refuse(
        "namedPointcut",
        place,
        `The pointcut ${quote(name)} could be ${names.join(" or ")}. Write its qualified name.`,
      );
    }
    const definition = holder?.pointcuts.get(member);
    if (definition) return { definition, holder };

    const foreign = holders.flatMap(({ segments, pointcuts }) =>
      [...pointcuts.keys()].map((key) => `${segments.at(-1)}.${key}`),
    );
    const candidates = [...(scope.holder?.pointcuts.keys() ?? []), ...named.keys(), ...foreign, ...DESIGNATOR_NAMES];
    const hint = suggest(name, candidates) ?? 'Define it under "pointcuts" in the config, or with @Pointcut.';
    return refuse("namedPointcut", place, `Unknown named pointcut ${quote(name)}.`, hint);
  }
}

function checkCycle(path: Scope["path"], place: Place): void {
  const start = path.findIndex(({ definition }) => definition === path.at(-1)?.definition);
  if (start < path.length - 1) {
    const cycle = path.slice(start).map(({ name }) => `${name}()`);
    refuse("namedPointcut", place, `This named pointcut is circular: ${cycle.join(" -> ")}.`);
  }
}

function bind(pattern: TypePattern, scope: Scope, isAnnotation: boolean): TypePattern {
  const isWord =
    pattern.kind === "name" && pattern.segments.length === 1 && !pattern.subtypes && !pattern.typeArguments;
  const variable = isWord ? scope.variables.get(printType(pattern)) : undefined;
  if (!variable) return pattern;

  const { parameter, given } = variable;
  const { place } = pattern;
  if (!isAnnotation)
    return { kind: "bound", place, name: given ? undefined : parameter.name, filter: parameter.type(), also: given };

  const segments =
    parameter.annotationName() ??
    refuse(
      "binding",
      parameter.place,
      `The parameter ${quote(parameter.name)} binds an annotation, so its type must be Annotation<typeof YourDecorator>.`,
    );
  const name = given ? boundName(given) : parameter.name;
  const also: TypePattern = { kind: "name", segments, isQualified: true, subtypes: false, place };
  return { kind: "bound", place, name, filter: UNKNOWN, also };
}

/** What must hold whatever the condition says. */
function withoutConditions(pointcut: Pointcut): Pointcut {
  if (!hasCondition(pointcut)) return pointcut;
  const operands = pointcut.kind === "and" ? pointcut.operands.map(withoutConditions) : [];
  return { kind: "and", operands, place: pointcut.place };
}

function hasCondition(pointcut: Pointcut): boolean {
  return designatorsOf(pointcut).some(({ kind, inner }) => kind === "if" || (inner && hasCondition(inner)));
}

// Named pointcuts let a short text stand for a huge one. These limits hold for a pointcut with its names written out.
const MAX_LEVELS = 1000;
const MAX_USES = 1000;

interface Nesting {
  /** Named pointcuts inside each other. */
  readonly names: number;
  /** Those, and the operators between them. */
  readonly levels: number;
}

const nestingOf: (pointcut: Pointcut) => Nesting = memoizeWeakly((pointcut) => {
  const inner = ("inner" in pointcut && pointcut.inner ? [pointcut.inner] : operandsOf(pointcut)).map(nestingOf);
  return {
    names: Math.max(0, ...inner.map(({ names }) => names)) + (pointcut.kind === "named" ? 1 : 0),
    levels: Math.max(0, ...inner.map(({ levels }) => levels)) + 1,
  };
});

/** Gives the pointcut back, unless it is too deep for its place inside `outerNames` and `outerLevels`. */
function checkNesting(pointcut: Pointcut, outerNames: number, outerLevels: number): Pointcut {
  const { names, levels } = nestingOf(pointcut);
  const tooDeep = (what: string, limit: number): never =>
    refuse("limit", pointcut.place, `${what} are nested more than ${limit} levels deep here, which is the limit.`);
  if (outerNames + names > MAX_DEPTH) tooDeep("Named pointcuts", MAX_DEPTH);
  if (outerLevels + levels > MAX_LEVELS) tooDeep("Named pointcuts and their operators", MAX_LEVELS);
  return pointcut;
}

/** `count`: the different lists of arguments that one named pointcut has been given so far. */
function checkUses(count: number, place: Place): void {
  if (count < MAX_USES) return;
  refuse("limit", place, `This pointcut is given more than ${MAX_USES} different arguments, which is the limit.`);
}
