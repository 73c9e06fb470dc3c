// What `--json` prints. Scripts depend on it: a key may be added, and none renamed, removed or given another meaning.
import type { AdviceKind, Mode } from "../transformer/model/aspects.js";

export interface ListJson {
  readonly joinPoints: readonly (JoinPointJson & {
    readonly advice: readonly AppliedAdviceJson[];
    readonly body?: BodyJson;
  })[];
  readonly unmatched: readonly AdviceJson[];
  readonly passedOver?: readonly PassedOverJson[];
  readonly flows?: readonly FlowStartJson[];
  readonly profiles?: ProfilesJson;
  readonly diagnostics: readonly DiagnosticJson[];
}

/** A method that the annotation of its class does not cover, since the aspect cannot serve it. */
export interface PassedOverJson {
  readonly joinPoint: JoinPointJson;
  readonly annotation: string;
  readonly reason: string;
}

/** Where the body of a function goes. Given where it has `around` advice, or moves for another reason. */
export interface BodyJson {
  readonly moves: boolean;
  readonly reason: string;
}

/** A join point at which the flow of a `cflow` or a `cflowbelow` starts. */
export interface FlowStartJson {
  readonly flow: string;
  readonly joinPoint: JoinPointJson;
  readonly condition: Condition;
}

/** Given where an aspect has `profiles`. */
export interface ProfilesJson {
  readonly active: readonly string[];
  /** The aspects that they leave out. */
  readonly off: readonly {
    readonly aspect: string;
    readonly profiles: readonly string[];
    readonly location: Location;
  }[];
}

export interface MatchJson {
  readonly pointcut: string;
  readonly joinPoints: readonly (JoinPointJson & { readonly condition: Condition })[];
  readonly diagnostics: readonly DiagnosticJson[];
}

export interface WhyJson {
  readonly subjects: readonly SubjectJson[];
  readonly profiles?: ProfilesJson;
  readonly diagnostics: readonly DiagnosticJson[];
}

export interface DoctorJson {
  readonly scripts: readonly ScriptJson[];
}

/** A script that builds, runs or tests. Its status is the worst of its findings. */
export interface ScriptJson {
  readonly name: string;
  readonly command: string;
  readonly status: "weaves" | "unwoven" | "unknown";
  readonly findings: readonly {
    readonly status: ScriptJson["status"];
    readonly message: string;
    /** `automatic`: `init` has an edit for it. */
    readonly mend: { readonly description: string; readonly automatic: boolean } | null;
  }[];
}

/** Lines and columns count from 1. The file is relative to the current folder, with forward slashes. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** What woven code tests at run time, for people to read. `null` where the build has settled it. */
export type Condition = string | null;

export interface JoinPointJson {
  readonly kind: "execution" | "call" | "handler" | "get" | "set";
  readonly declaringType: string;
  readonly name: string;
  readonly signature: string;
  readonly location: Location;
}

export interface AdviceJson {
  readonly aspect: string;
  readonly method: string;
  readonly kind: AdviceKind;
  readonly mode: Mode;
  readonly pointcut: string;
  /** Where the config or a decorator states it. */
  readonly location: Location;
}

export interface AppliedAdviceJson extends AdviceJson {
  /** How many advice enclose it at this join point. */
  readonly depth: number;
  readonly condition: Condition;
  /** Given where the annotation of a ready-made aspect asks for it. */
  readonly annotation?: AnnotationJson;
}

export interface AnnotationJson {
  readonly name: string;
  /** Of the one on the method, else of the one on its class. */
  readonly location: Location;
  /** The constants that the config, the class and the method give together. `configureAspects` may add others. */
  readonly options: Readonly<Record<string, unknown>>;
  /** The source text of the options that are no constants. The key `...` stands for any that the build cannot name. */
  readonly computed: Readonly<Record<string, string>>;
}

/** One thing that `why` was asked about. */
export interface SubjectJson {
  readonly status: "advised" | "unadvised" | "excluded" | "insideAspect" | "notCompiled" | "noJoinPoint";
  readonly message: string;
  readonly location: Location;
  readonly joinPoint: JoinPointJson | null;
  /** In running order. */
  readonly advice: readonly AppliedAdviceJson[];
  readonly rejected: readonly (AdviceJson & { readonly reasons: readonly ReasonJson[] })[];
  /** Those that start here, if any do. */
  readonly flows?: readonly FlowStartJson[];
}

/** One cause for which an advice does not apply. */
export interface ReasonJson {
  readonly part: Part;
  readonly expected: string;
  readonly actual: string;
  readonly message: string;
  /** The designator that failed. `null` where the cause lies outside the pointcut. */
  readonly designator: string | null;
  /** The named pointcuts that lead to it, outermost first. */
  readonly via: readonly string[];
  readonly location: Location;
}

export type Part =
  | "kind"
  | "name"
  | "declaringType"
  | "modifiers"
  | "annotations"
  | "returnType"
  | "parameters"
  | "designator"
  | "negation"
  | "returning"
  | "throwing";

export interface DiagnosticJson {
  readonly severity: "error" | "warning";
  readonly code: number;
  readonly message: string;
  readonly location: Location | null;
}
