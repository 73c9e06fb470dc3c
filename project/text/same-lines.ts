// Lays printed code out so that each piece stays on the line where it was written. Many compilers ignore the source
// map of their input, and this keeps their stack traces true. Inserted code takes no line of its own.

export interface TextPosition {
  readonly line: number;
  readonly character: number;
}

/** What the printer has put out, in order. A `mark` says which place in the source it has reached. */
export type Piece =
  | { readonly kind: "code" | "sign" | "comment" | "copy"; readonly text: string }
  | { readonly kind: "mark"; readonly source: TextPosition }
  | { readonly kind: "space" | "break" };

export interface Mapping {
  readonly woven: TextPosition;
  readonly source: TextPosition;
  /** The text from here on, where it is the source's own. */
  readonly copy?: string | undefined;
}

export interface WovenText {
  readonly code: string;
  readonly mappings: readonly Mapping[];
}

/** A line break after one of these never ends a statement. */
const OPENS = /^(?:[([{,:?.]|[-+*&|?]*=|=>|&&|\|\||\?\?|\+)$/;
export const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;

export function layOut(header: string, pieces: readonly Piece[]): WovenText {
  const page = new Page();
  page.write(header);
  pieces.forEach((piece, index) => {
    if (piece.kind === "mark") page.mark(piece.source);
    else if (!("text" in piece)) page.leave(piece.kind);
    else page.add(piece, () => justBefore(pieces.slice(index + 1, index + 3), piece.text));
  });
  return page.finish();
}

/** The printer marks no closing brace of a class, no dot and no `else`. They stand just before its next mark. */
function justBefore([next, afterNext]: readonly Piece[], text: string): TextPosition | undefined {
  const [mark, width] = next?.kind === "space" ? [afterNext, text.length + 1] : [next, text.length];
  if (mark?.kind !== "mark" || !/^(?:[}\]]|\??\.|else)$/.test(text)) return undefined;
  return { line: mark.source.line, character: Math.max(mark.source.character - width, 0) };
}

class Page {
  #code = "";
  readonly #mappings: Mapping[] = [];
  #line = 0;
  #character = 0;
  #mark: TextPosition | undefined;
  /** What the printer has left between the last text and the next. */
  #gap: "space" | "break" | undefined;
  #mayBreak = true;
  #openComment: "line" | "block" | undefined;

  mark(source: TextPosition): void {
    this.#mark = source;
  }

  leave(gap: "space" | "break"): void {
    if (gap === "space") return void (this.#gap ??= gap);
    this.#mark = undefined;
    if (this.#openComment) this.write("\n");
    if (this.#openComment === "line") this.#openComment = undefined;
    this.#gap = gap;
  }

  add({ kind, text }: Extract<Piece, { text: string }>, guess: () => TextPosition | undefined): void {
    const source = this.#mark ?? (this.#gap === "break" ? guess() : undefined);
    if (source && (this.#mayBreak || this.#gap === "break")) this.#moveTo(source);
    else if (this.#gap && this.#character > 0) this.write(" ");
    if (source)
      this.#mappings.push({
        woven: { line: this.#line, character: this.#character },
        source,
        copy: kind === "copy" ? text : undefined,
      });
    this.write(text);

    this.#mark = this.#gap = undefined;
    this.#mayBreak = kind === "sign" && OPENS.test(text);
    if (kind !== "comment") return;
    const isLine = !this.#openComment && text.startsWith("//");
    this.#openComment = isLine ? "line" : text.endsWith("*/") ? undefined : "block";
  }

  write(text: string): void {
    this.#code += text;
    this.#character += text.length;
    if (!LINE_BREAK.test(text)) return;
    const lines = text.split(LINE_BREAK);
    this.#line += lines.length - 1;
    this.#character = (lines.at(-1) as string).length;
  }

  finish(): WovenText {
    if (this.#character > 0) this.write("\n");
    return { code: this.#code, mappings: this.#mappings };
  }

  #moveTo({ line, character }: TextPosition): void {
    if (line > this.#line) this.write("\n".repeat(line - this.#line));
    if (this.#character === 0) this.write(" ".repeat(character));
    else if (this.#gap) this.write(" ");
  }
}
