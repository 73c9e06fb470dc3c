import type * as TS from "typescript";
import { isGenerator } from "../../model/join-points.js";
import type { AdviceCall, SitePlan } from "../../plan/plan.js";
import type { FileScope } from "../file/file-scope.js";
import { valueOf } from "./values.js";

/**
 * How a run of statements hands over its result: by `return`, or by leaving it in `result$` and going on. In an async
 * function that is the settled value, but for `keep`, which only a body is asked for.
 */
export type Exit = "return" | "assign" | "keep";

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
  joinPoint(): TS.Identifier {
    return this.declare("jp", (name) => this.scope.js.const(name, this.newJoinPoint("JoinPoint")));
  }

  /**
   * The last parameters of a closure that calls advice. Were it to capture `jp$` or `args$`, the closures that the body
   * makes would share them, and keep the arguments alive.
   */
  handedBack(): TS.ParameterDeclaration[] {
    return [this.joinPoint(), this.args()].map((name) => this.scope.js.parameter(name));
  }

  joinPointParts(): TS.Expression[] {
    const { scope, site, core } = this;
    const target = site.hasTarget ? core.target() : scope.js.undefined();
    return [scope.js.literal(site.kind), scope.signature(site), target, this.args()];
  }

  newJoinPoint(type: "JoinPoint" | "ProceedingJoinPoint", ...more: readonly TS.Expression[]): TS.Expression {
    const { scope, site } = this;
    const { js } = scope;
    const jp = js.new(scope.runtimeMember(type), ...this.joinPointParts(), ...more);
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
      js.const(name, js.method(link, "admits")),
    );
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

  /**
   * `skipped$ <= 1`, for advice that has had its turn when replaced advice calls the function anew. Where that can
   * only be the first layer, and it is always entered, the runtime sees to it.
   */
  hasTurn(call: AdviceCall): TS.Expression[] {
    const { scope, site } = this;
    const { js } = scope;
    const last = site.self ? site.layers.findLastIndex(({ kind }) => kind === "around") : -1;
    const depth = this.depthOf(call);
    if (depth > last || (last === 0 && call.test === true)) return [];
    const skipped = this.declare("skipped", (name) => js.const(name, scope.runtime("skipped")), "first");
    return [js.factory.createLessThanEquals(skipped, js.literal(depth))];
  }

  private declare(
    hint: string,
    declaration: (name: TS.Identifier) => TS.Statement,
    place: "first" | "last" = "last",
  ): TS.Identifier {
    const name = this.scope.local(hint);
    if (!this.declared.has(hint)) this.prologue[place === "first" ? "unshift" : "push"](declaration(name));
    this.declared.add(hint);
    return name;
  }
}
