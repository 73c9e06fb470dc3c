import type { ReportData, ReportAdvice, ReportFile, ReportJoinPoint } from "./data.js";

/** A join point on the map. */
export interface MapMark extends ReportJoinPoint {
  readonly file: ReportFile;
  readonly advice: readonly ReportAdvice[];
  /** Outermost first, each once. */
  readonly aspects: readonly number[];
  /** All that the text filter looks at, in lower case. */
  readonly words: string;
}

export interface Filter {
  /** A join point must have one of these. Empty for all aspects. */
  readonly aspects: ReadonlySet<number>;
  /** It must have all of these. */
  readonly words: readonly string[];
}

const KIND_LEADS = { execution: "", call: "call of ", handler: "catch in ", get: "read of ", set: "write of " };

export function marksOf(report: ReportData): MapMark[] {
  return report.files.flatMap((file) =>
    file.joinPoints.map((joinPoint) => {
      const advice = joinPoint.chain.flatMap(([index]) => report.advice[index] ?? []);
      const names = advice.map((one) => adviceName(one, report));
      const lead = KIND_LEADS[joinPoint.kind];
      return {
        ...joinPoint,
        label: lead + joinPoint.label,
        signature: lead + joinPoint.signature,
        file,
        advice,
        aspects: [...new Set(advice.map(({ aspect }) => aspect))],
        words: [file.path, lead, joinPoint.signature, ...names].join(" ").toLowerCase(),
      };
    }),
  );
}

export function adviceName({ aspect, method }: ReportAdvice, report: ReportData): string {
  return `${report.aspects[aspect]}.${method}`;
}

export function passes(mark: MapMark, { aspects, words }: Filter): boolean {
  const hasAspect = aspects.size === 0 || mark.aspects.some((aspect) => aspects.has(aspect));
  return hasAspect && words.every((word) => mark.words.includes(word));
}
