import type { Hint, Place, Problem } from "../../diagnostics/problem.js";
import type { StaticJoinPoint, Whereabouts } from "../../model/join-points.js";
import type { TypeWorld } from "../../model/types.js";
import type { Matcher } from "../match.js";
import type { Mention } from "../mentions.js";
import type { Mismatch } from "../mismatch.js";
import type { MatchResult } from "../test.js";
import type { Scanner } from "../syntax/scanner.js";
import type { DesignatorUse, Placed, Pointcut, TypePattern } from "../syntax/tree.js";
import type { IfCondition } from "./if.js";

/** What it takes to match a designator. The cheap ones of a conjunction go first, and often spare the others. */
export const COST = { place: 0, signature: 1, types: 2, userCode: 3 } as const;

/** All that is known of one designator. `Node` is the plain data that stands for its parentheses in the tree. */
export interface Designator<Node> {
  readonly cost: (typeof COST)[keyof typeof COST];
  /** The only kind of join point that it matches. To name it is to ask for that kind. */
  readonly selects?: StaticJoinPoint["kind"];
  /** It picks functions one by one, and so asks for them whatever they are: callbacks, accessors, local functions. */
  readonly picks?: true;
  /** Whether it may ask for callbacks by name. They are not looked at unless a designator does, or `picks`. */
  namesCallbacks?(node: Node): boolean;
  /** Its `inner` pointcut selects where a flow starts, and binds names for the advice. */
  readonly isFlow?: true;
  parse(scanner: Scanner, parsePointcut: () => Pointcut): Node;
  print(node: Node, printPointcut: (pointcut: Pointcut) => string): string;
  /** Fills in what depends on where the pointcut is written and used. */
  resolve?(node: Node & Placed, scope: ResolveContext): Partial<Node>;
  /** Its patterns that may be the name of an advice parameter. */
  bindable?(node: Node): readonly TypePattern[];
  match(node: Node & DesignatorUse, at: Matcher): MatchResult;
  /** Set if the place in the code settles it, so that what a call calls need not be found out. */
  holdsAt?(node: Node, where: Whereabouts): boolean;
  /** For `why`, once `match` has said no: what the join point has in place of what is asked for. */
  explain(node: Node, at: Matcher): Mismatch[];
  /** The types and annotations that it names. */
  mentions?(node: Node): Mention[];
  /** Its mistakes that show although the rest of the pointcut matches: names that name nothing, code that is not woven. */
  mistakes?(node: Node & Placed, search: Search): Problem[];
  /** Why it selects nothing, told by what it nearly selects. Undefined if it selects something, or nothing is close. */
  nearMiss?(node: Node, search: Search): Hint | undefined;
}

export interface ResolveContext {
  /** Where globs start. */
  readonly folder: string;
  /** Turns the name of a parameter into a binding, and leaves any other pattern as it is. */
  bind(pattern: TypePattern, role: Mention["role"]): TypePattern;
  /** For a pointcut between the designator's parentheses. */
  resolve(inner: Pointcut): Pointcut;
  /** The method that an `if()` at this place stands for. */
  condition(place: Place): IfCondition;
}

/** Where to look for what a pointcut may have meant. To list the join points takes time. */
export interface Search {
  readonly world: TypeWorld;
  /** All that the build compiles. */
  readonly fileNames: readonly string[];
  joinPoints(): readonly StaticJoinPoint[];
  withCallbacks(): readonly StaticJoinPoint[];
}
