// Where the weaver was last at work, to say so when the checker or a walk runs out of stack.
import type * as TS from "typescript";
import type { Place } from "../diagnostics/problem.js";
import type { ProgramModel } from "../model/program.js";
import type { Program } from "./compiler-api/program.js";
import type * as Checked from "./compiler-api/checker.js";

export class CurrentNode {
  #last: TS.Node | Checked.Symbol | Place | undefined;
  #hasChecker = false;

  constructor(private readonly program: Program) {}

  get place(): Place | undefined {
    const noted = this.#hasChecker ? this.#last : this.#firstUnbound();
    const last = isSymbol(noted) ? noted.declarations?.[0] : noted;
    if (!last || "source" in last) return last;
    const source = last.getSourceFile() as TS.SourceFile | undefined;
    return source && { source, start: last === source ? 0 : last.getStart(source), length: 0 };
  }

  /** The program's checker, taking note of each node that it is asked about. */
  followChecker(): Checked.Checker {
    const recording =
      (ask: (first: unknown, ...rest: unknown[]) => unknown) =>
      (first: unknown, ...rest: unknown[]) => {
        if (isNode(first) || isSymbol(first)) this.#last = first;
        return ask(first, ...rest);
      };
    const checker = this.program.checker();
    this.#hasChecker = true;
    const members = Object.entries(checker).map(([name, one]) => [
      name,
      typeof one === "function" ? recording(one) : one,
    ]);
    return Object.fromEntries(members) as Checked.Checker;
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
    return this.program.files
      .map((file) => file.tree())
      .find((file) => !(file as { classifiableNames?: unknown }).classifiableNames);
  }
}

function isSymbol(value: unknown): value is Checked.Symbol {
  return typeof value === "object" && value !== null && "escapedName" in value;
}

function isNode(value: unknown): value is TS.Node {
  return ((value as Partial<TS.Node> | undefined)?.pos ?? -1) >= 0;
}
