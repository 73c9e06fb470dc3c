// A question to the native compiler takes ten times as long alone as in a batch, and the planner asks one at a time.
// What it asks of one method or parameter, it most often asks of the next. So those are asked along, on the chance.
import type * as TS from "typescript";
import type { Compiler } from "../../../compiler.js";
import { scan } from "../../scan.js";
import type { Sync } from "./api.js";

export type Request<Answer> = Generator<Sync.APIRequestGeneratorYield, Answer, unknown>;

/** How many answers may be fetched for each that has been used. */
const LEEWAY = 3;
const MAX_BATCH = 200;

export class ReadAhead {
  /** The answers that came in one batch with this one. */
  readonly #cohorts = new WeakMap<object, readonly object[]>();

  constructor(private readonly api: Sync.API) {}

  /** About an earlier answer. It is asked along of those that came with that one, if they `fit`. */
  question<Subject extends object, Answer>(
    request: (subject: Subject) => Request<Answer>,
    fit: (subject: Subject) => boolean = () => true,
  ): (subject: Subject) => Answer {
    return this.questionAlong(request, (subject) => ((this.#cohorts.get(subject) ?? []) as Subject[]).filter(fit));
  }

  /** Asks once for each subject. */
  questionAlong<Subject extends object, Answer>(
    request: (subject: Subject) => Request<Answer>,
    alike: (subject: Subject) => readonly Subject[],
  ): (subject: Subject) => Answer {
    const answers = new Map<Subject, Answer>();
    const used = new Set<Subject>();
    const fetch = (subjects: readonly Subject[]): void => {
      const found = this.api.batch(...(subjects.map(request) as Sync.AnyAPIRequestGenerator[])) as Answer[];
      subjects.forEach((subject, index) => answers.set(subject, found[index] as Answer));
      const cohort = [...new Set(found.flat())].filter((one) => one instanceof Object);
      for (const one of cohort) if (!this.#cohorts.has(one)) this.#cohorts.set(one, cohort);
    };
    return (subject) => {
      if (!answers.has(subject)) {
        const spare = Math.min(used.size * LEEWAY - answers.size, MAX_BATCH);
        const others = spare > 0 ? alike(subject).filter((other) => other !== subject && !answers.has(other)) : [];
        try {
          fetch([subject, ...others.slice(0, spare)]);
        } catch {
          // What no one has asked for must not fail a build.
          fetch([subject]);
        }
      }
      used.add(subject);
      return answers.get(subject) as Answer;
    };
  }
}

/** The later nodes of the file that stand as this one does: `b`, for `a` in `class C { f(a) {} g(b) {} }`. */
export function cousinsOf(ts: Compiler, node: TS.Node): TS.Node[] {
  const file = node.getSourceFile();
  if (ts.isCallOrNewExpression(node)) return scan({ ts }, file).calls.filter(({ pos }) => pos >= node.pos);
  const line: TS.Node[] = [];
  for (let step = node; step !== file; step = step.parent) line.push(step);
  const descend = (parents: readonly TS.Node[], { kind }: TS.Node): TS.Node[] => {
    const found: TS.Node[] = [];
    const take = (child: TS.Node): void => void (child.kind === kind && child.end > node.pos && found.push(child));
    for (const parent of parents) parent.forEachChild(take);
    return found;
  };
  return line.reduceRight(descend, [file]);
}
