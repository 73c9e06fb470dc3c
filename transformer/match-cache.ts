// What one plan leaves to the next, so that after an edit in a function only its file is planned again. Plain data.
import type { LoadTimeUse, ModuleImport } from "./model/modules.js";
import type { ProgramModel } from "./model/program.js";
import { dependsOn, type FileOutcome } from "./plan/outcomes.js";

interface ModuleFacts {
  imports?: readonly ModuleImport[];
  loadTimeUse?: LoadTimeUse;
}

export class Memory {
  constructor(
    /** What matching has made of each file. */
    readonly outcomes = new Map<string, FileOutcome>(),
    /** The files whose functions have had a part in the plans of other files. */
    readonly consulted = new Set<string>(),
    private readonly modules = new Map<string, ModuleFacts>(),
  ) {}

  /** Whether the rest holds after an edit in the file's functions. */
  canForget(fileName: string): boolean {
    return this.outcomes.size > 0 && !this.consulted.has(fileName);
  }

  without(edited: readonly string[]): Memory {
    const isLeft = ([fileName]: [string, unknown]): boolean => !edited.includes(fileName);
    const outcomes = [...this.outcomes].filter(isLeft).filter(([, outcome]) => !dependsOn(outcome, edited));
    return new Memory(new Map(outcomes), this.consulted, new Map([...this.modules].filter(isLeft)));
  }

  /** The model, which answers from memory how a file loads. */
  follow(model: ProgramModel): ProgramModel {
    const files = model.files.map((file): typeof file => {
      const facts = this.modules.get(file.fileName) ?? {};
      this.modules.set(file.fileName, facts);
      return {
        ...file,
        imports: () => (facts.imports ??= file.imports()),
        loadTimeUse: () => (facts.loadTimeUse ??= file.loadTimeUse()),
      };
    });
    return { ...model, files };
  }
}
