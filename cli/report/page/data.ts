// What the page is given. Its parts refer to each other by their places in these lists.

export interface ReportData {
  readonly title: string;
  /** Undefined in a project that has none. `off` are the aspects that they leave out. */
  readonly profiles: { readonly active: readonly string[]; readonly off: readonly string[] } | undefined;
  /** Outermost first. */
  readonly aspects: readonly string[];
  readonly advice: readonly ReportAdvice[];
  readonly files: readonly ReportFile[];
  readonly problems: readonly ReportProblem[];
}

export interface ReportAdvice {
  readonly aspect: number;
  readonly method: string;
  readonly kind: string;
  readonly mode: string;
  readonly pointcut: string;
  readonly statedAt: string;
  readonly startsBeforeBody: boolean;
}

export interface ReportFile {
  /** Relative to the config. */
  readonly path: string;
  /** Empty for a file with no advice. */
  readonly lines: readonly string[];
  readonly joinPoints: readonly ReportJoinPoint[];
}

export interface ReportJoinPoint {
  readonly kind: "execution" | "call" | "handler" | "get" | "set";
  readonly label: string;
  readonly signature: string;
  /** Of its name. Lines count from 1. */
  readonly line: number;
  readonly firstLine: number;
  readonly lastLine: number;
  /** Outermost first. */
  readonly chain: readonly ChainLink[];
}

export type ChainLink = readonly [advice: number, condition?: string | null, annotation?: string];

export interface ReportProblem {
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly at: string;
}
