// Finds any number of known secrets in a text, in one pass.
import type { Span } from "./readings.js";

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

export class Needles {
  readonly #pieces = new Map<string, Piece>();
  /** The lengths of the pieces, by their first two characters. */
  readonly #lengths = new Map<number, Set<number>>();

  /** Also adds what it looks like in base64 and in hex. */
  add(secret: string): void {
    const text = secret.slice(0, MAX_SECRET);
    const isDigits = /^\d{1,7}$/.test(text);
    this.#addForm(text, text.length < MIN_INSIDE_WORDS || isDigits);
    if (text.length >= MIN_INSIDE_WORDS) this.addBytes(new TextEncoder().encode(text));
  }

  addBytes(bytes: Uint8Array): void {
    if (bytes.length < MIN_INSIDE_WORDS) return;
    for (const form of new Set(encodingsOf(bytes.subarray(0, MAX_SECRET)))) this.#addForm(form, false);
  }

  spansIn(text: string): Span[] {
    if (this.#pieces.size === 0) return [];
    const spans: Span[] = [];
    for (let start = 0; start < text.length - 1; start++) {
      for (const length of this.#lengths.get(headAt(text, start)) ?? []) {
        const piece = this.#pieces.get(text.slice(start, start + length));
        if (!piece || start + length > text.length) continue;
        if (!piece.mustStandAlone || standsAlone(text, start, length)) spans.push(widened(text, start, length, piece));
      }
    }
    return spans;
  }

  #addForm(whole: string, mustStandAlone: boolean): void {
    const length = Math.min(whole.length, PIECE);
    if (whole.trim().length < 2) return;
    for (let next = 0; next < whole.length; next += length) {
      const offset = Math.min(next, whole.length - length);
      this.#pieces.set(whole.slice(offset, offset + length), { whole, offset, mustStandAlone });
      const head = headAt(whole, offset);
      this.#lengths.set(head, (this.#lengths.get(head) ?? new Set()).add(length));
    }
  }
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

/** In base64, bytes have three forms, by where they start in what was encoded. */
function encodingsOf(bytes: Uint8Array): string[] {
  const binary = String.fromCharCode(...bytes);
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  const base64 = [0, 1, 2].map((lead) =>
    btoa("\0".repeat(lead) + binary).slice(Math.ceil((lead * 4) / 3), Math.floor(((lead + bytes.length) * 4) / 3)),
  );
  const forUrls = base64.map((form) => form.replaceAll("+", "-").replaceAll("/", "_"));
  return [hex, hex.toUpperCase(), ...base64, ...forUrls];
}
