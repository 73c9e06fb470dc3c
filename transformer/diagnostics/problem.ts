export interface SourceText {
  /** Absolute, with forward slashes. */
  readonly fileName: string;
  readonly text: string;
}

export interface Place {
  readonly source: SourceText;
  readonly start: number;
  readonly length: number;
}

/** A string that a user wrote, which knows where each of its characters stands. */
export interface Written {
  readonly text: string;
  readonly place: Place;
  placeOf(start: number, end: number): Place;
}

/** Shown as `TS<code>`. Users search for and filter by these, so a code keeps its meaning. */
export const CODES = {
  internal: 97000,
  missingConfig: 97001,
  malformedConfig: 97002,
  invalidConfig: 97003,
  limit: 97004,
  pointcutSyntax: 97010,
  namedPointcut: 97011,
  unknownType: 97012,
  unmatched: 97013,
  untestable: 97014,
  strayAnnotation: 97015,
  annotationOptions: 97016,
  annotationOff: 97017,
  deadDesignator: 97019,
  unknownModule: 97020,
  unknownClass: 97021,
  unknownMethod: 97022,
  invalidAspect: 97023,
  binding: 97030,
  asyncAdvice: 97031,
  resultType: 97032,
  adviceKind: 97033,
  condition: 97034,
  shadowedAdvice: 97039,
  unweavable: 97040,
  staleOutput: 97041,
  unwovenScript: 97049,
  declared: 97050,
  undecidable: 97051,
} as const;

export type ProblemKind = keyof typeof CODES;

export interface Problem {
  readonly severity: "error" | "warning";
  readonly kind: ProblemKind;
  readonly message: string;
  readonly place: Place | undefined;
  /** The edit that the message proposes, for an editor to offer. */
  readonly suggestion?: Suggestion;
}

export interface Suggestion {
  readonly place: Place;
  readonly text: string;
}

/** The sentence that ends a message. */
export type Hint = string | Correction;

/** A hint which says that `written` should be `meant`. That is at the problem's place, unless it has its own. */
export interface Correction {
  readonly sentence: string;
  readonly written: string;
  readonly meant: string;
  readonly place?: Place;
}

export type Report = (problem: Problem) => void;

export function error(kind: ProblemKind, place: Place | undefined, message: string, hint?: Hint): Problem {
  const suggestion = typeof hint === "object" && suggestionOf(hint, hint.place ?? place);
  return { severity: "error", kind, place, message: withHint(message, hint), ...(suggestion && { suggestion }) };
}

export function warning(kind: ProblemKind, place: Place | undefined, message: string, hint?: Hint): Problem {
  return { ...error(kind, place, message, hint), severity: "warning" };
}

export function withHint(message: string, hint: Hint | undefined): string {
  return hint ? `${message} ${typeof hint === "string" ? hint : hint.sentence}` : message;
}

/** There is none unless the word stands at the place exactly once, and its replacement needs no escapes in a string. */
function suggestionOf({ written, meant }: Correction, place: Place | undefined): Suggestion | undefined {
  if (!place || written === "" || /['"`\\\p{Cc}]/u.test(meant)) return undefined;
  const text = place.source.text.slice(place.start, place.start + place.length);
  const starts: number[] = [];
  for (let at = text.indexOf(written); at >= 0; at = text.indexOf(written, at + 1)) {
    const neighbours = text.charAt(at - 1) + text.charAt(at + written.length);
    if (!/[\p{ID_Continue}$]/u.test(neighbours)) starts.push(place.start + at);
  }
  const [start, ...others] = starts;
  if (start === undefined || others.length > 0) return undefined;
  return { place: { source: place.source, start, length: written.length }, text: meant };
}

export function isError(problem: Problem): boolean {
  return problem.severity === "error";
}

/** A problem that ends the work at hand. Whoever started that work catches and reports it. */
export class Refusal extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export function refuse(kind: ProblemKind, place: Place | undefined, message: string, hint?: Hint): never {
  throw new Refusal(error(kind, place, message, hint));
}

/** The result of `work`, or `undefined` once its refusal has been reported. */
export function attempt<T>(report: Report, work: () => T): T | undefined {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    report(thrown.problem);
    return undefined;
  }
}

const ESCAPE_OR_CHARACTER = /\\u\{[\da-f]+\}|\\u[\da-f]{4}|\\x[\da-f]{2}|\\\r?\n|\\.|\r\n|[^]/gi;

/** The value of the quoted JSON or JavaScript string at `place`. */
export function writtenInQuotes(text: string, place: Place): Written {
  const raw = place.source.text.slice(place.start + 1, place.start + place.length - 1);
  const offsets = raw === text ? undefined : rawOffsets(raw);
  const at = (index: number): number => place.start + 1 + (offsets ? (offsets[index] ?? raw.length) : index);
  return {
    text,
    place,
    placeOf: (start, end) => ({ source: place.source, start: at(start), length: Math.max(at(end) - at(start), 1) }),
  };
}

/** For each character of the value, where it starts between the quotes. */
function rawOffsets(raw: string): number[] {
  return [...raw.matchAll(ESCAPE_OR_CHARACTER)].flatMap(({ 0: written, index }) => {
    if (/^\\\r?\n$/.test(written)) return [];
    const isAstral = written.startsWith("\\u{") && parseInt(written.slice(3), 16) > 0xffff;
    return isAstral ? [index, index] : [index];
  });
}

/** A string that was computed, so that `place` stands for all of its parts. */
export function writtenAt(text: string, place: Place): Written {
  return { text, place, placeOf: () => place };
}
