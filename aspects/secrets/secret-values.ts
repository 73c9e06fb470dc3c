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
  readonly text: string;
  readonly whole: string;
  readonly offset: number;
  readonly mustStandAlone: boolean;
}

/** Up to this many pieces, to look for each is quicker than to make the index. */
const FEW_PIECES = 64;
/** What a text must have to hold a secret in hex. */
const HEX_RUN = /[\da-f]{8}/i;

interface PieceIndex {
  readonly pieces: ReadonlyMap<string, Piece>;
  /** The lengths of the pieces, by their first two characters. */
  readonly lengths: ReadonlyMap<number, ReadonlySet<number>>;
}

export class SecretValues {
  private readonly pieces: Piece[] = [];
  /** Those whose pieces in hex have not been needed yet. */
  private readonly withoutHex: string[] = [];
  /** No piece is shorter, nor any that is yet to be made in hex. */
  private shortest = Infinity;
  private index: PieceIndex | undefined = undefined;

  /** Also adds what it looks like in base64 and in hex. */
  add(secret: string): void {
    const text = secret.slice(0, MAX_SECRET);
    this.addForm(text, text.length < MIN_INSIDE_WORDS || (text.length <= 7 && /^\d+$/.test(text)));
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
    return this.pieces.length > FEW_PIECES || this.pieces.some((piece) => text.includes(piece.text));
  }

  spansIn(text: string): Span[] {
    if (!this.mayBeIn(text)) return [];
    const { pieces, lengths } = (this.index ??= indexOf(this.pieces));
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
      this.addForm(form, false);
      if (form.includes("+") || form.includes("/")) this.addForm(form.replaceAll("+", "-").replaceAll("/", "_"), false);
    }
  }

  private addHexFor(text: string): void {
    if (this.withoutHex.length === 0 || !HEX_RUN.test(text)) return;
    for (const binary of this.withoutHex.splice(0)) {
      let hex = "";
      for (let index = 0; index < binary.length; index++)
        hex += (0x100 + binary.charCodeAt(index)).toString(16).slice(1);
      this.addForm(hex, false);
      this.addForm(hex.toUpperCase(), false);
    }
  }

  private addForm(whole: string, mustStandAlone: boolean): void {
    const length = Math.min(whole.length, PIECE);
    if (whole.trim().length < 2) return;
    this.index = undefined;
    this.shortest = Math.min(this.shortest, length);
    for (let next = 0; next < whole.length; next += length) {
      const offset = Math.min(next, whole.length - length);
      this.pieces.push({ text: whole.slice(offset, offset + length), whole, offset, mustStandAlone });
    }
  }
}

function indexOf(pieces: readonly Piece[]): PieceIndex {
  const lengths = new Map<number, Set<number>>();
  for (const { text } of pieces) remember(lengths, headAt(text, 0), () => new Set()).add(text.length);
  return { pieces: new Map(pieces.map((piece) => [piece.text, piece])), lengths };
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
