// Finds any number of known secrets in a text, in one pass.
import { remember } from "../../runtime/state.js";
import type { Span } from "./decodings.js";

/** A longer secret is looked for in pieces of this length, so that it is found also where someone has cut it. */
const PIECE = 12;
/** A shorter secret is hidden only where it stands alone. One character says nothing, and is not looked for. */
const MIN_INSIDE_WORDS = 4;
const MAX_SECRET = 16_384;
const WORD_CHARACTER = /[\p{L}\p{N}]/u;

interface Piece {
  readonly whole: string;
  readonly offset: number;
  readonly mustStandAlone: boolean;
}

/** Up to this many characters in all, to look for each piece is quicker than to make the index. */
const MAX_WITHOUT_INDEX = 768;
/** What a text must have to hold a secret in hex. */
const HEX_RUN = /[\da-f]{8}/i;

interface PieceIndex {
  readonly pieces: ReadonlyMap<string, Piece>;
  /** The lengths of the pieces, by their first two characters. */
  readonly lengths: ReadonlyMap<number, ReadonlySet<number>>;
}

export class SecretValues {
  /** Each secret, and each of its encodings. */
  private readonly forms: string[] = [];
  /** Those of the forms that count only where they are no part of a word. */
  private loneForms: Set<string> | undefined = undefined;
  private characters = 0;
  /** Those whose pieces in hex have not been needed yet. */
  private readonly withoutHex: string[] = [];
  /** No piece is shorter, nor any that is yet to be made in hex. */
  private shortest = Infinity;
  private index: PieceIndex | undefined = undefined;

  /** Also adds what it looks like in base64 and in hex. */
  add(secret: string): void {
    const text = secret.slice(0, MAX_SECRET);
    this.addForm(text);
    const isDigits = text.length <= 7 && /^\d+$/.test(text);
    if (text.length < MIN_INSIDE_WORDS || isDigits) (this.loneForms ??= new Set()).add(text);
    if (text.length < MIN_INSIDE_WORDS) return;
    if (/[^\0-\x7f]/.test(text)) this.addBytes(new TextEncoder().encode(text));
    else this.addBinary(text);
  }

  addBytes(bytes: Uint8Array): void {
    if (bytes.length >= MIN_INSIDE_WORDS) this.addBinary(String.fromCharCode(...bytes.subarray(0, MAX_SECRET)));
  }

  /** False only if `spansIn` would find nothing in the text. */
  mayBeIn(text: string): boolean {
    if (text.length < this.shortest) return false;
    this.addHexFor(text);
    return this.characters > MAX_WITHOUT_INDEX || this.forms.some((form) => hasPieceOf(form, text));
  }

  spansIn(text: string): Span[] {
    if (!this.mayBeIn(text)) return [];
    const { pieces, lengths } = (this.index ??= this.makeIndex());
    const spans: Span[] = [];
    for (let start = 0; start < text.length - 1; start++) {
      for (const length of lengths.get(headAt(text, start)) ?? []) {
        const piece = pieces.get(text.slice(start, start + length));
        if (!piece || start + length > text.length) continue;
        if (!piece.mustStandAlone || standsAlone(text, start, length)) spans.push(widened(text, start, length, piece));
      }
    }
    return spans;
  }

  /** `binary` has one character for each byte. In base64, bytes have three forms, by where they start in the whole. */
  private addBinary(binary: string): void {
    this.withoutHex.push(binary);
    for (let lead = 0; lead < 3; lead++) {
      const form = base64Of(binary, lead);
      this.addForm(form);
      if (form.includes("+") || form.includes("/")) this.addForm(form.replaceAll("+", "-").replaceAll("/", "_"));
    }
  }

  private addHexFor(text: string): void {
    if (this.withoutHex.length === 0 || !HEX_RUN.test(text)) return;
    for (const binary of this.withoutHex.splice(0)) {
      let hex = "";
      for (let index = 0; index < binary.length; index++)
        hex += (0x100 + binary.charCodeAt(index)).toString(16).slice(1);
      this.addForm(hex);
      this.addForm(hex.toUpperCase());
    }
  }

  private addForm(form: string): void {
    if (form.trim().length < 2) return;
    this.forms.push(form);
    this.characters += form.length;
    this.shortest = Math.min(this.shortest, form.length, PIECE);
    this.index = undefined;
  }

  private makeIndex(): PieceIndex {
    const [pieces, lengths] = [new Map<string, Piece>(), new Map<number, Set<number>>()];
    for (const whole of this.forms) {
      const mustStandAlone = this.loneForms?.has(whole) ?? false;
      for (let next = 0; next < whole.length; next += PIECE) {
        const offset = offsetOfPiece(whole, next);
        const text = whole.slice(offset, offset + PIECE);
        pieces.set(text, { whole, offset, mustStandAlone });
        remember(lengths, headAt(text, 0), () => new Set()).add(text.length);
      }
    }
    return { pieces, lengths };
  }
}

/** The last piece reaches back into the one before, so that it is as long as the others. */
function offsetOfPiece(form: string, next: number): number {
  return Math.max(0, Math.min(next, form.length - PIECE));
}

function hasPieceOf(form: string, text: string): boolean {
  for (let next = 0; next < form.length; next += PIECE) {
    const offset = offsetOfPiece(form, next);
    if (text.includes(form.slice(offset, offset + PIECE))) return true;
  }
  return false;
}

function headAt(text: string, index: number): number {
  return (text.charCodeAt(index) << 14) ^ text.charCodeAt(index + 1);
}

function standsAlone(text: string, start: number, length: number): boolean {
  return !WORD_CHARACTER.test((text[start - 1] ?? "") + (text[start + length] ?? ""));
}

/** With what the text has of the pieces on either side. */
function widened(text: string, start: number, length: number, { whole, offset }: Piece): Span {
  const agrees = (step: number): boolean => text.charCodeAt(start + step) === whole.charCodeAt(offset + step);
  let [from, to] = [0, length];
  while (from > -PIECE && agrees(from - 1)) from--;
  while (to < length + PIECE && agrees(to)) to++;
  return [start + from, start + to];
}

const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** The digits that the bytes alone decide, after `lead` other bytes. Node's `btoa` takes several times as long. */
function base64Of(binary: string, lead: number): string {
  const digits: number[] = [];
  // The first digit takes this many bits from the bytes before.
  let [bits, count] = [0, 2 * lead];
  for (let index = 0; index < binary.length; index++) {
    bits = (bits << 8) | binary.charCodeAt(index);
    for (count += 8; count >= 6; count -= 6) digits.push(BASE64.charCodeAt((bits >> (count - 6)) & 63));
  }
  return String.fromCharCode(...digits).slice(lead > 0 ? 1 : 0);
}
