import { type Word, wordIn } from "./words.js";

interface Option {
  readonly name: string;
  readonly word: Word;
  readonly value: Word | undefined;
}

/** A command's options and operands. Lists of names are written with spaces: `"-c --config"`. */
export class Arguments {
  readonly options: Option[] = [];
  readonly operands: Word[] = [];

  /** For a program that runs another: all from the first operand on belongs to that one. */
  static leading(words: readonly Word[], valued = ""): Arguments {
    return new Arguments(words, valued, true);
  }

  /** `valued` names the options that take the next word. */
  constructor(words: readonly Word[], valued = "", endsAtOperand = false) {
    const rest = [...words];
    for (let word; (word = rest.shift());) {
      const [, name, equals] = /^(-[^=]+)(=)?/.exec(word.value) ?? [];
      if (name === "--") this.operands.push(...rest.splice(0));
      else if (name === undefined) this.operands.push(word, ...(endsAtOperand ? rest.splice(0) : []));
      else if (equals) this.options.push({ name, word, value: wordIn(word, name.length + 1, word.value.length) });
      else this.options.push({ name, word, value: takesValue(name, valued, rest[0]) ? rest.shift() : undefined });
    }
  }

  named(names: string): Option[] {
    return this.options.filter(({ name }) => names.split(" ").includes(name));
  }

  has(names: string): boolean {
    return this.named(names).length > 0;
  }

  values(names: string): string[] {
    return this.named(names).flatMap(({ value }) => value?.value ?? []);
  }

  /** The last one given. */
  value(names: string): string | undefined {
    return this.values(names).at(-1);
  }
}

function takesValue(name: string, valued: string, next: Word | undefined): boolean {
  return valued.split(" ").includes(name) && !next?.value.startsWith("-");
}
