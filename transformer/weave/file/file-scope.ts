import type * as TS from "typescript";
import type { Compiler } from "../../compiler.js";
import { lazy, memoize } from "../../memo.js";
import type { ModuleId } from "../../model/types.js";
import type { AdviceCall, AspectLinkPlan, FilePlan, SitePlan } from "../../plan/plan.js";
import type * as runtime from "../../../runtime/index.js";
import { Builder } from "../builder.js";
import { Names } from "../names.js";

/** The top level of one woven file. Sites ask it for what they need, and it remembers what must be declared. */
export class FileScope {
  readonly js: Builder;
  private readonly names: Names;
  private readonly twins = new Map<string, TS.Identifier>();
  /** Set once anything has used the runtime. */
  runtimeName: string | undefined;
  readonly moduleNames = new Map<ModuleId, string>();
  /** In the order in which they can be evaluated. */
  readonly constants: { readonly name: string; readonly value: TS.Expression }[] = [];
  readonly declarations: TS.Statement[] = [];

  constructor(
    readonly ts: Compiler,
    readonly context: TS.TransformationContext,
    readonly plan: FilePlan,
    text: string,
  ) {
    this.js = new Builder(ts, context.factory);
    this.names = new Names(text);
  }

  local(hint: string): TS.Identifier {
    return this.js.id(this.names.local(hint));
  }

  fresh(hint: string): TS.Identifier {
    return this.js.id(this.names.fresh(hint));
  }

  /** `weaver$.name` */
  runtimeMember(name: keyof typeof runtime): TS.Expression {
    return this.js.member(this.js.id((this.runtimeName ??= this.names.fresh("weaver"))), name);
  }

  /** `weaver$.name(...args)` */
  runtime(name: keyof typeof runtime, ...args: readonly TS.Expression[]): TS.Expression {
    return this.js.call(this.runtimeMember(name), ...args);
  }

  constant(hint: string, value: TS.Expression): TS.Identifier {
    const name = this.names.fresh(hint);
    this.constants.push({ name, value });
    return this.js.id(name);
  }

  private namespaceOf(module: ModuleId): TS.Identifier {
    const name = this.moduleNames.get(module) ?? this.names.fresh(`${module.replace(/^.*\/|\.\w+$/g, "")}_module`);
    this.moduleNames.set(module, name);
    return this.js.id(name);
  }

  /** `audit_module$.Audit` */
  imported(module: ModuleId, path: readonly string[]): TS.Expression {
    const { js } = this;
    const namespace = this.namespaceOf(module);
    const [first, ...rest] = path;
    if (this.plan.format === "import" && first === undefined) return js.or(js.member(namespace, "default"), namespace);
    if (!this.plan.imports[module]?.isInterop || first === undefined) return js.member(namespace, ...path);
    // Node finds only some of a CommonJS module's names. All are under `default`, the default export too.
    const whole = js.member(namespace, "default");
    const found =
      first === "default"
        ? js.or(js.member(whole, first), whole)
        : js.or(js.member(namespace, first), js.member(whole, first));
    return js.member(found, ...rest);
  }

  /** The class of an aspect, or its module of functions. */
  aspectCode({ module, exportName }: Pick<AspectLinkPlan, "module" | "exportName">): TS.Expression {
    if (exportName !== undefined) return this.imported(module, [exportName]);
    const namespace = this.namespaceOf(module);
    return this.plan.imports[module]?.isInterop ? this.runtime("commonJsExports", namespace) : namespace;
  }

  aspectPlan(index: number): AspectLinkPlan {
    return this.plan.aspects[index] as AspectLinkPlan;
  }

  /** `const Audit$ = weaver$.aspect(audit_module$.Audit);` */
  readonly aspect = memoize((index: number): TS.Identifier => {
    const link = this.aspectPlan(index);
    const use = Object.keys(link.use).length > 0 ? [this.useOf(link)] : [];
    const value =
      link.key === undefined
        ? this.runtime("aspect", this.aspectCode(link), ...use)
        : this.runtime("lateAspect", this.js.literal(link.key), ...use);
    return this.constant(link.name, value);
  });

  private useOf({ use: { needsArguments, ...settings } }: AspectLinkPlan): TS.Expression {
    const values = Object.entries(settings).map(([key, value]) => [key, this.js.literal(value)] as const);
    return this.js.object(
      needsArguments ? [...values, ["needsArguments", this.runtimeMember("needsArguments")]] : values,
    );
  }

  /** `const Timing_time$ = weaver$.compiled(timing_module$.Timing, "time", false);` */
  twin({ aspect, method, isGenerator }: AdviceCall): TS.Identifier {
    const { js } = this;
    const link = this.aspectPlan(aspect);
    const key = `${aspect} ${method}`;
    const find = (): TS.Expression =>
      this.runtime("compiled", this.aspectCode(link), js.literal(method), js.literal(isGenerator));
    if (!this.twins.has(key)) this.twins.set(key, this.constant(`${link.name}_${method}`, find()));
    return this.twins.get(key) as TS.Identifier;
  }

  /** `const Orders_save$ = weaver$.signature("save", "shop.Orders", ...);` */
  readonly signature = memoize(({ signature, typeName, name }: SitePlan): TS.Identifier => {
    const { declaringType, parameterNames, parameterTypes, returnType, file, line } = signature ?? {};
    const parts = [signature?.name, declaringType, parameterNames, parameterTypes, returnType, file, line];
    return this.constant(
      `${typeName}_${name}`,
      this.runtime(
        "signature",
        ...[...parts, ...(signature?.hasRest ? [true] : [])].map((part) => this.js.literal(part)),
      ),
    );
  });

  /** `const NotFound_class$ = weaver$.announcedClass("shop/errors.ts#NotFound");` */
  readonly announcedClass = memoize((key: string) =>
    this.constant(`${key.replace(/^.*[#.]/, "")}_class`, this.runtime("announcedClass", this.js.literal(key))),
  );

  /** The variable that keeps the arguments of a decorator call. It is declared beside the class. */
  readonly annotationHolder = memoize((key: string) => this.fresh(key.replace(/^.*#@|:\d+$/g, "")));

  /** Holds a value for the instant between two parts of one expression. No other code runs in between. */
  readonly scratch = lazy(() => {
    const name = this.fresh("held");
    this.declarations.push(this.js.var(name));
    return name;
  });

  /** `linked$ || link$();`, where the site can run before the top level of its file has. */
  linkEarly(site: SitePlan): TS.Statement[] {
    return site.isHoisted && this.plan.reenteredAt !== undefined ? [this.linkOnce()] : [];
  }

  linkOnce(): TS.Statement {
    return this.js.do(this.js.or(this.local("linked"), this.js.call(this.local("link"))));
  }
}
