// Where the weaver was last at work, to say so when the checker or a walk runs out of stack.
import type * as TS from "typescript";
import type { Place } from "../diagnostics/problem.js";
import type { ProgramModel } from "../model/program.js";

export class Trail {
  #last: TS.Node | Place | undefined;

  constructor(private readonly program: TS.Program) {}

  get place(): Place | undefined {
    const last = this.#last ?? this.#firstUnbound();
    if (!last || "source" in last) return last;
    const source = last.getSourceFile() as TS.SourceFile | undefined;
    return source && { source, start: last === source ? 0 : last.getStart(source), length: 0 };
  }

  /** The checker, taking note of each node that it is asked about. */
  followChecker(checker: TS.TypeChecker): TS.TypeChecker {
    const noting =
      (ask: (...args: unknown[]) => unknown) =>
      (...args: unknown[]) => {
        const subject = args.find(isNode) ?? (args[0] as Partial<TS.Symbol> | undefined)?.declarations?.[0];
        if (subject) this.#last = subject;
        return ask(...args);
      };
    const members = Object.entries(checker).map(([name, one]) => [name, typeof one === "function" ? noting(one) : one]);
    return Object.fromEntries(members) as TS.TypeChecker;
  }

  /** The model, taking note of each file that is searched. */
  followModel(model: ProgramModel): ProgramModel {
    const files = model.files.map((file): typeof file => ({
      ...file,
      joinPoints: (wanted) => {
        this.#last = file.start;
        return file.joinPoints(wanted);
      },
    }));
    return { ...model, files };
  }

  /** A new checker binds all files in order, and leaves this member on each. */
  #firstUnbound(): TS.Node | undefined {
    return this.program.getSourceFiles().find((file) => !(file as { classifiableNames?: unknown }).classifiableNames);
  }
}

function isNode(value: unknown): value is TS.Node {
  return ((value as Partial<TS.Node> | undefined)?.pos ?? -1) >= 0;
}
