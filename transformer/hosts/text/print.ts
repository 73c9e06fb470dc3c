// Prints a tree with a source map, for which the compiler has no public API.
import type * as TS from "typescript";
import { type Compiler, internals } from "../../compiler.js";
import { layOut, type Mapping, type Piece } from "./same-lines.js";
import type { MappedCode } from "./source-map.js";

interface Printer {
  writeFile(file: TS.SourceFile, writer: object, mapGenerator: object): void;
}

/** `header` is written first, as it is. */
export function print(ts: Compiler, file: TS.SourceFile, header: string): MappedCode {
  const pieces: Piece[] = [];
  const marker = {
    addSource: () => 0,
    addMapping: (...[, , , line = 0, character = 0]: number[]) =>
      pieces.push({ kind: "mark", source: { line, character } }),
  };
  const options = { target: ts.ScriptTarget.ESNext, neverAsciiEscape: true };
  const printer = ts.createPrinter(options as TS.PrinterOptions) as unknown as Printer;
  printer.writeFile(file, writerInto(ts, pieces), marker);
  const { code, mappings } = layOut(header, pieces);
  return { code, mappings: encode(ts, mappings) };
}

function writerInto(ts: Compiler, pieces: Piece[]): object {
  const as = (kind: "code" | "sign" | "comment") => (text: string) => {
    if (text !== "") pieces.push({ kind, text });
  };
  const [code, sign] = [as("code"), as("sign")];
  const space = (): void => void pieces.push({ kind: "space" });
  return {
    // It answers the printer's questions as for an empty page.
    ...internals(ts).createTextWriter("\n"),
    isAtStartOfLine: () => false,
    write: (text: string) => (text === " " ? space() : code(text)),
    rawWrite: code,
    writeKeyword: code,
    writeLiteral: code,
    writeParameter: code,
    writeProperty: code,
    writeStringLiteral: code,
    writeSymbol: code,
    writeTrailingSemicolon: code,
    writeOperator: sign,
    writePunctuation: sign,
    writeComment: as("comment"),
    writeSpace: space,
    writeLine: () => pieces.push({ kind: "break" }),
  };
}

function encode(ts: Compiler, mappings: readonly Mapping[]): string {
  const host = { getCurrentDirectory: () => "/", getCanonicalFileName: (name: string) => name };
  const generator = internals(ts).createSourceMapGenerator(host, "", "", "/", {});
  for (const { woven, source } of mappings)
    generator.addMapping(woven.line, woven.character, 0, source.line, source.character);
  return generator.toJSON().mappings;
}
