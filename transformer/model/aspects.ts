import type { Place, Problem, Written } from "../diagnostics/problem.js";
import type { WrittenOptions } from "./annotations.js";
import type { Binding, ModuleId, Range, Type } from "./types.js";

/** From the outside in, as they nest within one aspect. */
export const ADVICE_KINDS = ["around", "recover", "before", "after", "afterReturning", "afterThrowing"] as const;
export type AdviceKind = (typeof ADVICE_KINDS)[number];

export const MODES = ["inline", "isolated", "detached"] as const;
export type Mode = (typeof MODES)[number];

export interface PointcutText {
  readonly written: Written;
  /** The folder that its `file` globs start from. */
  readonly folder: string;
}

/** The sorts of join point that ready-made aspects tell apart. */
export type Sort = "sync" | "async" | "generator" | "asyncGenerator" | "constructor" | "handler";

/** One advice, as the config, a manifest or a decorator states it. */
export interface AdviceDefinition {
  readonly kind: AdviceKind;
  readonly method: Written;
  readonly pointcut: PointcutText;
  readonly returning?: Written | undefined;
  readonly throwing?: Written | undefined;
  readonly mode: Mode;
  readonly once: boolean;
  /** It sees the outcome of a query builder or an Observable. */
  readonly follow?: boolean | undefined;
  /** A method that gives an observer of the call, which woven code uses in place of this around advice. */
  readonly watch?: string | undefined;
  /** That observer runs the body. */
  readonly surrounds?: boolean | undefined;
  /** Set for the advice of a ready-made aspect, which its users cannot change. */
  readonly serves?: readonly Sort[];
  /** It answers a call with the result of another, so all that a result depends on must show in the join point. */
  readonly reusesResults?: boolean | undefined;
  readonly place: Place;
}

export interface AspectSettings {
  readonly order?: number | undefined;
  readonly adviceOrder?: "kind" | "listed" | undefined;
  readonly reentrant?: boolean | undefined;
  readonly profiles?: readonly string[] | undefined;
  /** Names the aspect that it goes inside of, wherever they meet. */
  readonly inside?: string | undefined;
  readonly options?: unknown;
}

/** What a manifest says of the options of its aspect. */
export interface ReadyMadeAspect {
  /** In `configureAspects`, in `inside` and in woven code. */
  readonly name: string;
  readonly className: string;
  /** The name of its annotation. */
  readonly annotation: string | undefined;
  readonly required: readonly string[];
  /** What an option asks of the other options and of the join point. */
  readonly whenSet: Readonly<Record<string, { readonly needs?: readonly string[]; readonly serves?: readonly Sort[] }>>;
  /** The options that name a use of another aspect, each with that aspect's class and the option that holds its name. */
  readonly refers: Readonly<Record<string, { readonly class: string; readonly option: string }>>;
  /** Where the config gives an option. */
  placeOf(option: string): Place | undefined;
  /** Checks what an annotation at `place` gives against the schema. */
  check(options: WrittenOptions, place: Place): Problem[];
  missingPeer(): Problem | undefined;
}

/** What an entry with `use` adds to the settings. */
export interface ReadyMadeSettings {
  readonly readyMade?: ReadyMadeAspect | undefined;
  /** Set if the entry has no pointcut: it applies where this annotation is. */
  readonly annotation?: string | undefined;
}

/** A `@Pointcut` member, or an entry of the config's `pointcuts`. */
export interface NamedPointcut extends PointcutText {
  /** Without the join point, which a method may take first for `if()`. */
  readonly parameters: readonly AdviceParameter[];
  readonly method?: () => ConditionMethod;
}

/** A `@Pointcut` method, as `if()` calls it. */
export interface ConditionMethod {
  readonly name: string;
  readonly isStatic: boolean;
  readonly takesJoinPoint: boolean;
  /** Goes on from "it cannot be called, because ...". */
  readonly obstacle: string | undefined;
}

/** A class with `@Pointcut` members, its inherited ones included. */
export interface PointcutHolder {
  readonly segments: readonly string[];
  readonly pointcuts: ReadonlyMap<string, NamedPointcut>;
  code(): AspectCode;
}

/** What woven code needs to reach an instance. */
export interface Linked extends AspectSettings {
  readonly code: AspectCode;
  /** It is the class itself that is wanted. */
  readonly isStatic?: boolean;
}

/** An entry of the config or an `@Aspect` class, with the code that it names. */
export interface AspectDefinition extends Linked, ReadyMadeSettings {
  readonly advice: readonly AdviceDefinition[];
  readonly holder: PointcutHolder | undefined;
  readonly place: Place;
}

export interface Aspects {
  /** Those of the config as listed, then the `@Aspect` classes by file path. */
  readonly definitions: readonly AspectDefinition[];
  readonly holders: readonly PointcutHolder[];
  /** The code of aspects, which has no join points. */
  readonly extents: readonly Extent[];
}

export interface Extent {
  readonly file: string;
  readonly range: Range;
}

/** An aspect class or a module of advice functions. There is one object for each. */
export interface AspectCode {
  readonly name: string;
  readonly kind: "class" | "functions";
  readonly module: ModuleId;
  /** Undefined for a module of functions, and for a class that is not exported. */
  readonly exportName: string | undefined;
  /** Set if this build compiles the module. */
  readonly home: AspectHome | undefined;
  readonly needsArguments: boolean;
  methodNames(): readonly string[];
  method(name: string): AdviceMethod | undefined;
}

export interface AspectHome {
  /** Names the aspect in the runtime. */
  readonly key: string;
  readonly binding: Binding | undefined;
}

export interface AdviceMethod {
  /** Of its name, where the source of its body is at hand. */
  readonly place: Place | undefined;
  readonly parameters: readonly AdviceParameter[];
  /** Whether it returns a promise. */
  readonly async: "yes" | "maybe" | "no";
  readonly isGenerator: boolean;
  /** What it returns in the end: the value of its promise or of its generator. */
  resultType(): Type;
  /** What it throws, if it provably never returns. */
  alwaysThrows?(): readonly ThrownValue[] | undefined;
  /** Whether it can be split at `proceed`, as around advice. */
  split(takesJoinPoint: boolean): SplitAdvice | Unsplittable;
  /** It provably runs no code but its own. */
  isQuiet(): boolean;
}

export interface ThrownValue {
  readonly type: Type;
  /** It is made by `new`, and so is of no subclass. */
  readonly isExact: boolean;
}

/** Around advice that can run as two parts, with the body between them. The extent is that of its declaration. */
export interface SplitAdvice extends Extent {
  readonly name: string;
  readonly style: "sync" | "async" | "generator";
  /** Each `jp.proceed()`, with the `await` or `yield` before it. */
  readonly proceeds: readonly Range[];
  /** Undefined if the advice only ever returns what `proceed` gives. */
  readonly second: SecondPart | undefined;
  readonly isQuiet: boolean;
}

/** The statements from the one that proceeds to the last. */
export interface SecondPart {
  /** The index of the first. */
  readonly start: number;
  /** It awaits or yields the result. */
  readonly waits: boolean;
  /** What it needs of the first part. */
  readonly parameters: readonly string[];
  readonly variables: readonly string[];
  readonly hasCalls: boolean;
  readonly isQuiet: boolean;
}

export interface Unsplittable {
  /** Goes on from "the advice ...". */
  readonly obstacle: string;
}

export interface AdviceParameter {
  readonly name: string;
  readonly place: Place;
  type(): Type;
  /** For `Annotation<typeof Get>`, the qualified name of `Get`. */
  annotationName(): readonly string[] | undefined;
}
