import fs from "node:fs";
import { refuse, type SourceText } from "../diagnostics/problem.js";

const MAX_BYTES = 5 * 1024 * 1024;

/** Reads a config file in UTF-8 or UTF-16, with or without a byte-order mark. */
export function readSourceText(fileName: string): SourceText {
  const bytes = readBytes(fileName);
  const text = decodeText(bytes);
  const source = { fileName, text };
  if (isValid(bytes, encodingOf(bytes)) && !text.includes("\0")) return source;
  const place = { source, start: Math.max(text.search(/[\0\ufffd]/), 0), length: 1 };
  return refuse("malformedConfig", place, "The config is neither valid UTF-8 nor UTF-16 text. Save it as UTF-8.");
}

/** For text that starts with an ASCII character. Invalid bytes become U+FFFD. */
export function decodeText(bytes: Buffer): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}

function readBytes(fileName: string): Buffer {
  const start = { source: { fileName, text: "" }, start: 0, length: 0 };
  const reading = <T>(read: () => T): T => {
    try {
      return read();
    } catch (cause) {
      return refuse("missingConfig", start, `Cannot read the config: ${(cause as Error).message}.`);
    }
  };
  const { size } = reading(() => fs.statSync(fileName));
  if (size > MAX_BYTES) refuse("limit", start, `The config has ${size} bytes, and the limit is 5 MB.`);
  return reading(() => fs.readFileSync(fileName));
}

/** JSON starts with an ASCII character, so a zero byte beside it marks UTF-16 as surely as a byte-order mark. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

function isValid(bytes: Buffer, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
