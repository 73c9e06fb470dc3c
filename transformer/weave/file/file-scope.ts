import type * as TS from "typescript";
import type * as runtime from "../../../runtime/index.js";
import type { Compiler } from "../../compiler.js";
import { lazy, memoize } from "../../memo.js";
import type { AnnotationSource } from "../../model/annotations.js";
import type { SignatureText } from "../../model/join-points.js";
import type { ModuleId } from "../../model/types.js";
import type { AdviceCall, AspectLinkPlan, FilePlan, OptionsPlan, SitePlan } from "../../plan/plan.js";
import { Builder } from "../builder.js";

/** The top level of one woven file. Sites ask it for what they need, and it remembers what must be declared. */
export class FileScope {
  readonly js: Builder;
  /** False spares a search for them. */
  readonly mayCallHooks: boolean;
  private readonly names: Names;
  private readonly shared = new Map<string, TS.Identifier>();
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
    this.mayCallHooks = /\buse[A-Z]/.test(text);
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

  /** Like `runtime`, for a call that a bundler may drop with the code that uses its result. */
  pure(name: keyof typeof runtime, ...args: readonly TS.Expression[]): TS.Expression {
    return this.js.pure(this.runtime(name, ...args));
  }

  /** The same new name for the same key. */
  variable(key: string, hint: string): TS.Identifier {
    return this.once(key, () => this.fresh(hint));
  }

  /** One constant for all that ask with the same key. */
  sharedConstant(key: string, hint: string, value: () => TS.Expression): TS.Identifier {
    return this.once(key, () => this.constant(hint, value()));
  }

  private once(key: string, make: () => TS.Identifier): TS.Identifier {
    if (!this.shared.has(key)) this.shared.set(key, make());
    return this.shared.get(key) as TS.Identifier;
  }

  /** An exported variable lives on `exports` or on its namespace. The compiler knows that of the original name only. */
  declaredBy(statement: TS.Node, name: string): TS.Identifier {
    const { ts, js } = this;
    const original = ts.getOriginalNode(statement);
    const namesIn = (node: TS.VariableDeclaration | TS.ArrayBindingElement): TS.Identifier[] =>
      ts.isOmittedExpression(node)
        ? []
        : ts.isIdentifier(node.name)
          ? [node.name]
          : [...node.name.elements].flatMap(namesIn);
    const declarations = ts.isVariableStatement(original) ? original.declarationList.declarations : [];
    const variable = declarations.flatMap(namesIn).find(({ text }) => text === name);
    return variable ? ts.setOriginalNode(js.id(name), variable) : js.id(name);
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
    if (module === this.plan.runtime) return this.runtimeMember(exportName as keyof typeof runtime);
    const { js } = this;
    const namespace = this.namespaceOf(module);
    const isInterop = this.plan.imports[module]?.isInterop;
    if (exportName === undefined) return isInterop ? this.pure("commonJsExports", namespace) : namespace;
    const code = this.imported(module, [exportName]);
    // A bundler takes a look into `default` for a side effect.
    return isInterop ? js.pure(js.call(js.arrow([], code))) : code;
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
        ? this.pure("aspect", this.aspectCode(link), ...use)
        : this.pure("lateAspect", this.js.literal(link.key), ...use);
    return this.constant(link.name, value);
  });

  private useOf({ use: { needsArguments, ...settings } }: AspectLinkPlan): TS.Expression {
    const values = Object.entries(settings).map(([key, value]) => [key, this.js.literal(value)] as const);
    return this.js.object(
      needsArguments ? [...values, ["needsArguments", this.runtimeMember("needsArguments")]] : values,
    );
  }

  /** `const Audit_record$ = weaver$.methodOf(audit_module$.Audit, "record");` */
  originalOf({ aspect, method }: AdviceCall): TS.Identifier {
    const link = this.aspectPlan(aspect);
    const value = (): TS.Expression => this.pure("methodOf", this.aspectCode(link), this.js.literal(method));
    return this.sharedConstant(`method ${aspect} ${method}`, `${link.name}_${method}`, value);
  }

  /**
   *     const Orders$ = weaver$.signaturesOf("shop.Orders", "src/shop/Orders.ts");
   *     const Orders_save$ = Orders$("save", 4, "void", 0, "order", "Order");
   */
  signature(site: SitePlan, number = 0): TS.Expression {
    return this.signaturesAt(site)(number);
  }

  private readonly signaturesAt = memoize((site: SitePlan) =>
    memoize((number: number) =>
      this.newSignature(
        site,
        site.options.filter((one) => one.signature === number),
      ),
    ),
  );

  private newSignature(site: SitePlan, carried: readonly OptionsPlan[]): TS.Expression {
    const { js } = this;
    const { name, declaringType, parameterNames, parameterTypes, returnType, file, line, hasRest, caller } =
      site.signature as SignatureText;
    const literals = (...values: unknown[]): TS.Expression[] => values.map((value) => js.literal(value));
    const ofType = this.sharedConstant(`signatures ${file} ${declaringType} ${caller}`, site.typeName, () =>
      this.pure("signaturesOf", ...literals(declaringType, file, ...(caller ? [caller] : []))),
    );
    const parameters = parameterNames.flatMap((parameter, index) => [parameter, parameterTypes[index]]);
    const plain = js.pure(
      js.call(ofType, ...literals(name, line, returnType, site.resultKind, ...parameters, ...(hasRest ? [true] : []))),
    );
    const layers = carried.map((options) => [options.aspect, this.optionLayers(options)] as const);
    const value = layers.length > 0 ? this.pure("withOptions", plain, js.object(layers)) : plain;
    const hint = `${site.typeName}_${site.name}`;
    // A function makes a new class each time, with options of its own.
    const isPerClass = carried.some(({ annotations }) =>
      annotations.some((source) => source.kind !== "constant" && source.decorator?.isInFunction),
    );
    if (this.plan.reenteredAt === undefined && !isPerClass) return this.constant(hint, value);
    // In `link$` it would outlive a function that a bundler drops.
    const variable = this.fresh(hint);
    if (isPerClass) this.context.hoistVariableDeclaration(variable);
    else this.declarations.push(js.var(variable));
    return js.or(variable, js.factory.createAssignment(variable, value));
  }

  /** `[{ attempts: 2 }, () => ({ delayMs: 5 }), () => Retryable$.value]` */
  private optionLayers({ entries, annotations }: OptionsPlan): TS.Expression {
    const { js } = this;
    const argumentOf = (source: AnnotationSource): TS.Expression => {
      if (source.kind === "constant") return js.literal(source.args[0]);
      const kept = this.annotationHolder(source.key);
      return js.member(
        source.kind === "carried" ? this.runtime("carried", kept, js.literal(source.id)) : kept,
        "value",
      );
    };
    return js.array([
      ...entries.map((options) => js.literal(options)),
      ...annotations.map((source) => js.arrow([], argumentOf(source))),
    ]);
  }

  /** `const NotFound_class$ = weaver$.announcedClass("shop/errors.ts#NotFound");` */
  readonly announcedClass = memoize((key: string) =>
    this.constant(`${key.replace(/^.*[#.]/, "")}_class`, this.pure("announcedClass", this.js.literal(key))),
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

const ESCAPE = /\\u\{([\da-f]{1,5})\}|\\u([\da-f]{4})/gi;

/**
 * Names for generated code, each ending in `$` and unlike any word in the file. The compiler's own unique names would
 * number every function's locals apart, which is slow and hard to read.
 */
class Names {
  private readonly taken: Set<string>;
  private readonly counts = new Map<string, number>();

  constructor(text: string) {
    const plain = text.replace(ESCAPE, (_, long?: string, short?: string) =>
      String.fromCodePoint(parseInt(long ?? short ?? "", 16)),
    );
    this.taken = new Set(plain.includes("$") ? plain.match(/[\w$]+/g)?.filter((word) => word.includes("$")) : []);
  }

  /** The same name each time: for what is local to a function, and may hide its namesake in an outer one. */
  readonly local = memoize((hint: string) => this.fresh(hint));

  /** A new name each time. */
  fresh(hint: string): string {
    const stem = `${hint
      .slice(0, 80)
      .replace(/\W+/g, "_")
      .replace(/^(?=\d)/, "_")}$`;
    for (let count = this.counts.get(stem) ?? 1; ; count++) {
      const name = count === 1 ? stem : `${stem}${count}`;
      if (this.taken.has(name)) continue;
      this.counts.set(stem, count + 1);
      return name;
    }
  }
}
