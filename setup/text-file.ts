// Reads a file so that it can be written back with every other byte as it was.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";

export interface TextFile {
  readonly text: string;
  encode(text: string): Buffer;
}

export function openTextFile(fileName: string): TextFile {
  const bytes = fs.readFileSync(fileName);
  const mark = ["efbbbf", "fffe", "feff"].find((hex) => bytes.toString("hex", 0, 3).startsWith(hex)) ?? "";
  const body = bytes.subarray(mark.length / 2);
  const singleByte = isUtf8(body) ? "utf8" : "latin1";
  const encoding = mark.length === 4 ? "utf16le" : singleByte;
  const inOrder = (buffer: Buffer): Buffer => (mark === "feff" ? Buffer.from(buffer).swap16() : buffer);
  return {
    text: inOrder(body).toString(encoding),
    encode: (text) => Buffer.concat([Buffer.from(mark, "hex"), inOrder(Buffer.from(text, encoding))]),
  };
}
