import type * as TS from "typescript";
import { isGenerator } from "../../model/join-points.js";
import type { AdviceCall, SitePlan } from "../../plan/plan.js";
import type { Test, Value } from "../../pointcut/test.js";
import type { FileScope } from "../file/file-scope.js";

/**
 * How a run of statements hands over its result: by `return`, or by leaving it in `result$` and going on. In an async
 * function that is the settled value, but for `keep`, which only a body is asked for.
 */
export type Exit = "return" | "assign" | "keep";

/** Gives the statements of the layers inside one. */
export type Inner = (exit: Exit) => TS.Statement[];

/** What the layers of a site are wrapped around: a function's body, a call, or a catch block. */
export interface Core {
  self(): TS.Expression;
  target(): TS.Expression;
  /** The statements that do the original work, in the given frame. */
  run(frame: Frame, exit: Exit): TS.Statement[];
  /** A function that does the same, where there is one already. */
  readonly asFunction?: TS.Expression;
  /** The `this` with which to call the function anew. */
  receiver?(): TS.Expression;
  /** The arguments, where no `args$` is declared. */
  readonly rawArguments?: readonly TS.Expression[] | undefined;
}

/**
 * One function of woven code. A site has one, and another inside each `around`, since that may change the arguments.
 * It declares each of its locals when a layer first asks for it.
 */
export class Frame {
  private readonly declared = new Set<string>();
  readonly prologue: TS.Statement[] = [];

  constructor(
    readonly scope: FileScope,
    readonly site: SitePlan,
    readonly core: Core,
    private readonly outer?: Frame,
  ) {}

  /** Whether the frame can be running inside other advice of an aspect that admitted the call. */
  get mayBeResumed(): boolean {
    return this.outer !== undefined || isGenerator(this.site.flavor);
  }

  /** In scope wherever the site reads its arguments. */
  args(): TS.Identifier {
    return this.scope.local("args");
  }

  error(): TS.Identifier {
    return this.scope.local("error");
  }

  result(): TS.Identifier {
    return this.declare("result", (name) => this.scope.js.let(name));
  }

  /** `const jp$ = new weaver$.JoinPoint("execution", Orders_save$, this, args$);` */
  joinPoint(signature = 0): TS.Identifier {
    const value = (): TS.Expression => this.newJoinPoint("JoinPoint", signature);
    return this.declare(`jp${signature || ""}`, (name) => this.scope.js.const(name, value()));
  }

  /**
   * The last parameters of a closure that calls advice. Were it to capture `jp$` or `args$`, the closures that the body
   * makes would share them, and keep the arguments alive.
   */
  handedBack(): TS.ParameterDeclaration[] {
    return [this.joinPoint(), this.args()].map((name) => this.scope.js.parameter(name));
  }

  joinPointParts(signature = 0): TS.Expression[] {
    const { scope, site, core } = this;
    const target = site.hasTarget ? core.target() : scope.js.undefined();
    return [scope.js.literal(site.kind), scope.signature(site, signature), target, this.args()];
  }

  newJoinPoint(
    type: "JoinPoint" | "ProceedingJoinPoint",
    signature: number,
    ...more: readonly TS.Expression[]
  ): TS.Expression {
    const { scope, site } = this;
    const { js } = scope;
    const jp = js.new(scope.runtimeMember(type), ...this.joinPointParts(signature), ...more);
    return site.markers.length > 0
      ? scope.runtime("marked", jp, js.array(site.markers.map((marker) => valueOf(this, marker))))
      : jp;
  }

  /** `const Audit_on$ = Audit$.admits();`, in the outermost frame: it is decided once, on entry. */
  admits(aspect: number): TS.Identifier {
    if (this.outer) return this.outer.admits(aspect);
    const { js } = this.scope;
    const link = this.scope.aspect(aspect);
    return this.declare(`${link.text.replace(/\$(\d*)$/, "$1")}_on`, (name) =>
      js.const(name, js.or(...this.wasAdmitted(aspect), js.method(link, "admits"))),
    );
  }

  /** `done$ > 1`, where the aspect's own around advice may have called the function anew, with more of it to come. */
  private wasAdmitted(aspect: number): TS.Expression[] {
    const { scope, site } = this;
    const own = site.inPlace ? site.layers.filter(({ calls }) => calls[0].aspect === aspect) : [];
    const around = own.slice(0, -1).find(({ kind }) => kind === "around");
    if (!around) return [];
    return [scope.js.factory.createGreaterThan(this.layersDone(), scope.js.literal(site.layers.indexOf(around)))];
  }

  /** Declares a function of the inner layers in the outermost frame, so that those of many layers do not nest. */
  continuation(call: AdviceCall, value: TS.Expression): TS.Identifier {
    if (this.outer) return this.outer.continuation(call, value);
    return this.declare(`proceed${this.depthOf(call) || ""}`, (name) => this.scope.js.const(name, value));
  }

  /** `const flow_1a2b$ = weaver$.inFlow("1a2b");`. It is asked on entry, so before and after advice agree. */
  inFlow(key: string): TS.Identifier {
    const { scope } = this;
    return this.declare(`flow_${key}`, (name) => scope.js.const(name, scope.runtime("inFlow", scope.js.literal(key))));
  }

  /** How many layers are outside the advice. */
  depthOf(call: AdviceCall): number {
    return this.site.layers.findIndex(({ calls }) => calls.includes(call));
  }

  /** `done$ <= 1`, for advice that has had its turn when replaced advice calls the function anew. */
  hasTurn(call: AdviceCall): TS.Expression[] {
    const { scope, site } = this;
    const depth = this.depthOf(call);
    if (!site.inPlace || depth > site.layers.findLastIndex(({ kind }) => kind === "around")) return [];
    return [scope.js.factory.createLessThanEquals(this.layersDone(), scope.js.literal(depth))];
  }

  /** `const done$ = weaver$.layersDone(args$);`, before anything else reads the arguments. */
  private layersDone(): TS.Identifier {
    const { scope, site } = this;
    const lists = [this.args(), ...(site.inPlace?.usesArguments ? [scope.js.id("arguments")] : [])];
    return this.declare("done", (name) => scope.js.const(name, scope.runtime("layersDone", ...lists)), "first");
  }

  private declare(
    hint: string,
    declaration: (name: TS.Identifier) => TS.Statement,
    place: "first" | "last" = "last",
  ): TS.Identifier {
    const name = this.scope.local(hint);
    if (this.declared.has(hint)) return name;
    this.declared.add(hint);
    const statement = declaration(name);
    this.prologue[place === "first" ? "unshift" : "push"](statement);
    return name;
  }
}

// The plan's run-time tests and values, as expressions.

export function valueOf(frame: Frame, value: Value): TS.Expression {
  const { scope, core } = frame;
  const { js } = scope;
  switch (value.kind) {
    case "joinPoint":
      return frame.joinPoint(value.signature);
    case "this":
      return core.self();
    case "target":
      return core.target();
    case "result":
      return frame.site.kind === "handler" ? js.undefined() : scope.local("result");
    case "error":
    case "element":
      return scope.local(value.kind);
    case "argument": {
      const fromEnd = (): TS.Expression =>
        js.factory.createSubtract(js.member(frame.args(), "length"), js.literal(-value.index));
      return js.element(frame.args(), value.index >= 0 ? value.index : fromEnd());
    }
    case "annotation":
      return annotationOf(frame, value);
    case "constant":
      return js.literal(value.value);
    case "boundInFlow":
      return js.element(frame.inFlow(value.key), value.index);
    case "nothing":
      return js.undefined();
    case "choice":
      return js.choose(conditionOf(frame, value.test), valueOf(frame, value.then), valueOf(frame, value.otherwise));
  }
}

function annotationOf(frame: Frame, { source, isRemote, of }: Extract<Value, { kind: "annotation" }>): TS.Expression {
  const { scope } = frame;
  const { js } = scope;
  if (source.kind === "constant") {
    const { name, args, marker } = source;
    const parts = [name, args, ...(marker ? [marker.defaults, marker.key] : [])].map((part) => js.literal(part));
    return scope.constant(name, scope.runtime(marker ? "markerTag" : "annotation", ...parts));
  }
  const published = (): TS.Expression =>
    of && source.decorator?.isInFunction
      ? scope.runtime("publishedOn", valueOf(frame, of), js.literal(source.key))
      : scope.runtime("published", js.literal(source.key));
  const kept = isRemote ? published() : scope.annotationHolder(source.key);
  return source.kind === "carried" ? scope.runtime("carried", kept, js.literal(source.id)) : kept;
}

export function conditionOf(frame: Frame, test: Test): TS.Expression {
  const { js } = frame.scope;
  if (typeof test === "boolean") return js.literal(test);
  switch (test.kind) {
    case "and":
    case "or":
      return js[test.kind](...test.operands.map((operand) => conditionOf(frame, operand)));
    case "not":
      return js.factory.createLogicalNot(conditionOf(frame, test.operand));
    case "typeof":
      return typeofCondition(frame.scope, valueOf(frame, test.value), test.type);
    case "instance":
      return instanceCondition(frame.scope, valueOf(frame, test.value), test);
    case "property":
      return frame.scope.runtime(
        "hasOneOf",
        valueOf(frame, test.value),
        js.literal(test.path),
        js.literal(test.values),
      );
    case "array": {
      const isArray = frame.scope.runtime("isArray", valueOf(frame, test.value));
      const each = (): TS.Expression =>
        js.arrow([js.parameter(frame.scope.local("element"))], conditionOf(frame, test.elements));
      return test.elements === true ? isArray : js.and(isArray, js.method(valueOf(frame, test.value), "every", each()));
    }
    case "argumentCount": {
      const length = js.member(frame.args(), "length");
      return test.orMore
        ? js.factory.createGreaterThanEquals(length, js.literal(test.count))
        : js.equals(length, js.literal(test.count));
    }
    case "inFlow":
      return frame.inFlow(test.key);
    case "condition": {
      const args = test.args.map((value) => valueOf(frame, value));
      return frame.scope.runtime("holds", frame.scope.aspect(test.aspect), js.literal(test.name), ...args);
    }
    case "impossible":
      throw new Error(`the plan should have refused the test for ${test.typeName}`);
  }
}

function typeofCondition(scope: FileScope, value: TS.Expression, type: string): TS.Expression {
  const { js } = scope;
  if (type === "object") return scope.runtime("isObject", value);
  return type === "null"
    ? js.equals(value, js.literal(null))
    : js.equals(js.factory.createTypeOfExpression(value), js.literal(type));
}

function instanceCondition(
  scope: FileScope,
  value: TS.Expression,
  { of, exact }: Extract<Test, { kind: "instance" }>,
): TS.Expression {
  const { js } = scope;
  if (of.via === "announcement") return js.method(scope.announcedClass(of.key), exact ? "hasExactly" : "has", value);
  const type =
    of.via === "global"
      ? scope.runtime("globalClass", ...of.path.map((name) => js.literal(name)))
      : scope.imported(of.module, of.path);
  return scope.runtime(exact ? "isExactly" : "isInstance", value, type);
}
