// What the weaver is to do. A file's plan is plain data: it can be hashed, printed, and carried out without a checker.
import type { Following } from "../../runtime/later/following.js";
import type { ResultKind } from "../../runtime/signature.js";
import type { AnnotationSource, KeptAnnotation, MarkerDeclaration, OwnDecorators } from "../model/annotations.js";
import type { AdviceKind, Mode, SplitAdvice } from "../model/aspects.js";
import type { FunctionShape, SelfReference } from "../model/function-shape.js";
import type { FieldAccess, Flavor, SignatureText, StaticJoinPoint } from "../model/join-points.js";
import type { Binding, ClassAnnouncement, ModuleId, Range } from "../model/types.js";
import type { Test, Value } from "../pointcut/test.js";
import type { LoadingPlan } from "./loading/loading.js";

export interface FilePlan extends LoadingPlan {
  readonly sites: readonly SitePlan[];
  /** By `AdviceCall.aspect`. */
  readonly aspects: Readonly<Record<number, AspectLinkPlan>>;
  readonly announcedAspects: readonly AspectAnnouncement[];
  readonly announcedClasses: readonly ClassAnnouncement[];
  readonly announcedMarkers: readonly MarkerDeclaration[];
  /** The annotations whose arguments are kept. Other files read the published ones. */
  readonly annotations: readonly (KeptAnnotation & { readonly isPublished: boolean })[];
  readonly assertions: readonly Range[];
  readonly decorators: Omit<OwnDecorators, "kept">;
  /** The around advice in this file that some site runs in two parts. */
  readonly splitAdvice: readonly SplitAdvice[];
}

export interface AspectLinkPlan {
  readonly name: string;
  readonly module: ModuleId;
  readonly exportName: string | undefined;
  /** Set for an aspect that is reached through the runtime, not by an import. */
  readonly key: string | undefined;
  /** The runtime's `AspectUse`. */
  readonly use: {
    readonly entry?: number;
    readonly options?: unknown;
    readonly reentrant?: true;
    readonly isStatic?: true;
    readonly needsArguments?: true;
  };
}

export interface AspectAnnouncement {
  readonly key: string;
  readonly module: ModuleId;
  readonly exportName: string | undefined;
  /** Set if it must do so right after its class, and not at the end of the file. */
  readonly binding: Binding | undefined;
}

export interface SitePlan {
  readonly kind: StaticJoinPoint["kind"];
  readonly range: Range;
  /** Set at a read or a write of a field. */
  readonly access: FieldAccess | undefined;
  /** To name generated code after. */
  readonly typeName: string;
  readonly name: string;
  /** `sync` also where nothing depends on it. */
  readonly flavor: Flavor;
  /** The caller counts on a promise, even from advice that does not proceed. */
  readonly promisesResult: boolean;
  /** Undefined where no join point object is made. */
  readonly signature: SignatureText | undefined;
  readonly resultKind: ResultKind;
  readonly markers: readonly Value[];
  readonly options: readonly OptionsPlan[];
  readonly hasTarget: boolean;
  readonly readsThis: boolean;
  readonly readsArguments: boolean;
  readonly argumentSource: FunctionShape["argumentSource"];
  readonly thisAccess: FunctionShape["thisAccess"];
  /** Why the body goes into a function of its own, if it does. */
  readonly movesBecause: string | undefined;
  /** Set where the body stays in its function under around advice. */
  readonly inPlace: BodyInPlace | undefined;
  /** Its layers would nest deeper than `MAX_NESTING`, so they are spread over several functions. */
  readonly isDeep: boolean;
  /** Defaults and patterns go from the parameter list to the top of the body. */
  readonly bindsInBody: boolean;
  readonly isHoisted: boolean;
  /** Outermost first. */
  readonly layers: readonly Layer[];
}

/** Printers indent each layer, so output would otherwise grow with the square of their number. */
export const MAX_NESTING = 16;

export interface BodyInPlace {
  /** For advice that has been replaced, which calls the function anew. */
  readonly self: SelfReference;
  /** The parameters are set from `args$` before the body starts. */
  readonly rereadsArguments: boolean;
  readonly usesArguments: boolean;
  /** The runtime does all that precedes the site's only advice. */
  readonly isCompact: boolean;
}

/** Only `recover` has more than one call: the first whose test holds is made. */
export interface Layer {
  readonly kind: AdviceKind;
  readonly calls: readonly [AdviceCall, ...AdviceCall[]];
}

/** What a signature carries for one ready-made aspect, from the bottom up. */
export interface OptionsPlan {
  readonly signature: number;
  readonly aspect: string;
  readonly entries: readonly object[];
  readonly annotations: readonly AnnotationSource[];
}

export interface AdviceCall {
  readonly aspect: number;
  /** Which of the site's signatures its join point has. They differ only in the options that they carry. */
  readonly signature: number;
  readonly method: string;
  readonly test: Test;
  readonly args: readonly Value[];
  /** Whether the site waits for what the advice returns. */
  readonly isAwaited: boolean;
  readonly isGenerator: boolean;
  /** Set where around advice is not called whole. */
  readonly inPlace: InPlace | undefined;
  /** Which results that end later it sees the end of. */
  readonly follows: Following;
  /** It runs again for each subscription. */
  readonly followsEach: boolean;
  /** It needs no flag to keep its aspect from advising what it calls. */
  readonly isQuiet: boolean;
  readonly mode: Mode;
  readonly once: boolean;
}

export type InPlace =
  | { readonly kind: "split"; readonly split: SplitAdvice }
  /** `by` is the method that gives an observer, which may run the body itself. */
  | { readonly kind: "observer"; readonly by: string; readonly surrounds: boolean };

/** Equal for split advice that the same woven code can run. A site that meets another form calls the advice whole. */
export function formOf({ style, second }: SplitAdvice): string {
  if (!second) return style;
  return `${style} ${second.waits ? "waits" : "uses"}${second.isQuiet ? " quietly" : second.hasCalls ? " and calls" : ""}`;
}

export function partsOfSite({ layers, markers }: Pick<SitePlan, "layers" | "markers">): (Test | Value)[] {
  return [...markers, ...layers.flatMap(({ calls }) => calls.flatMap(({ test, args }) => [test, ...args]))];
}
