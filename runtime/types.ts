/** A point in the running program at which advice runs. */
export interface JoinPoint<Target = unknown> {
  readonly kind: "execution" | "call" | "handler" | "get" | "set";
  readonly signature: Signature;
  /** The instance; `undefined` for static methods and plain functions. */
  readonly target: Target;
  /** The arguments as the caller passed them. An arrow's are padded to its `length`. At a `set`, the new value. */
  readonly args: readonly unknown[];
  /** The marker's value on the method, else on its class. */
  annotation<T>(marker: Marker<T>): T | undefined;
}

/** The join point that `around` advice is given. */
export interface ProceedingJoinPoint<Target = unknown> extends JoinPoint<Target> {
  /** Runs the inner advice and the body, with `args` in place of the join point's own if given. */
  proceed(args?: readonly unknown[]): any;
}

/** What is advised. Fixed at build time, so a minifier cannot change it. */
export interface Signature {
  /** `"save"` */
  readonly name: string;
  /** `"shop.service.OrderService"` */
  readonly declaringType: string;
  readonly parameterNames: readonly string[];
  readonly parameterTypes: readonly string[];
  /** Whether the last parameter is a rest parameter. */
  readonly hasRest?: boolean;
  readonly returnType: string;
  /** Relative to `aspects.config.json`. At a call, the file and the line are those of the call. */
  readonly file: string;
  readonly line: number;
  /** At a call, the named function that makes it: `"shop.web.OrderController.create"`. Outside any, the module. */
  readonly caller?: string | undefined;
  /** `"void shop.service.OrderService.save(Order)"` */
  toString(): string;
}

/** The return type of `around` advice that is written as a generator. */
export type Advised = Generator<unknown, any, any>;

/** Fits classes and their members, under standard and under experimental decorators. */
export type Decorator = (target: any, keyOrContext?: any, descriptor?: any) => void;

/** A decorator made by `defineAnnotation`. */
export interface Marker<T> {
  (value?: Partial<T>): Decorator;
  readonly defaults: Readonly<T>;
}

type ArgumentsOf<D> = D extends (...args: infer Args) => unknown ? Args : unknown[];

/** One use of the decorator `D`, as bound by `@annotation(name)` and its relatives. */
export interface Annotation<D = unknown> {
  readonly name: string;
  readonly args: Readonly<ArgumentsOf<D>>;
  /** The first argument; for a marker, laid over its defaults. */
  readonly value: D extends Marker<infer T> ? T : ArgumentsOf<D>[0];
}
