// Prints a tree with its source positions, for which the compiler has no public API. A statement that the weave has
// left alone is copied from the source, which is many times as fast as printing it.
import type * as TS from "typescript";
import { type Compiler, internals } from "../../transformer/compiler.js";
import { layOut, type Piece, type WovenText } from "./same-lines.js";

interface Printer {
  writeFile(file: TS.SourceFile, writer: object, mapGenerator: object): void;
}

/** The name of the identifier that the printer is given in place of such a statement. It keeps the comments around it. */
const STAND_IN = "\0";

/** `header` is written first, as it is. */
export function print(ts: Compiler, file: TS.SourceFile, header: string): WovenText {
  const pieces: Piece[] = [];
  let furthestLine = 0;
  let copy = "";
  const marker = {
    addSource: () => 0,
    addMapping: (_line: number, _character: number, _source: number, line = 0, character = 0) => {
      furthestLine = Math.max(furthestLine, line);
      pieces.push({ kind: "mark", source: { line, character } });
    },
  };
  const substituteNode = (_: TS.EmitHint, node: TS.Node): TS.Node => {
    const ending = endingOf(ts, node, file.text);
    if (ending === undefined) return node;
    const start = node.getStart(file);
    // Code that the weave repeats further down must take no lines there.
    if (file.getLineAndCharacterOfPosition(start).line < furthestLine) return node;
    copy = file.text.slice(start, node.end) + ending;
    return ts.setTextRange(ts.factory.createIdentifier(STAND_IN), node);
  };
  const options = { target: ts.ScriptTarget.ESNext, neverAsciiEscape: true };
  const printer = ts.createPrinter(options as TS.PrinterOptions, { substituteNode }) as unknown as Printer;
  printer.writeFile(
    file,
    writerInto(ts, pieces, () => copy),
    marker,
  );
  return layOut(header, pieces);
}

/** What a copy of the node needs after it, so that code can follow on its line. Undefined if it is to be printed. */
function endingOf(ts: Compiler, node: TS.Node, text: string): string | undefined {
  if (!ts.isParseTreeNode(node) || !node.parent) return undefined;
  const isListed = "statements" in node.parent ? ts.isStatement(node) : ts.isClassElement(node);
  if (!isListed || ts.isObjectLiteralExpression(node.parent)) return undefined;
  const endsInBrace = ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node) || ("body" in node && node.body);
  if (text[node.end - 1] === ";" || endsInBrace) return "";
  const isSimple =
    ts.isVariableStatement(node) ||
    ts.isExpressionStatement(node) ||
    ts.isReturnStatement(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isImportDeclaration(node) ||
    ts.isPropertyDeclaration(node);
  return isSimple ? ";" : undefined;
}

function writerInto(ts: Compiler, pieces: Piece[], copied: () => string): object {
  const as = (kind: "code" | "sign" | "comment") => (text: string) => {
    if (text !== "") pieces.push({ kind, text });
  };
  const [code, sign] = [as("code"), as("sign")];
  const space = (): void => void pieces.push(SPACE);
  return {
    // It answers the printer's questions as for an empty page.
    ...internals(ts).createTextWriter("\n"),
    isAtStartOfLine: () => false,
    write: (text: string) => {
      if (text === STAND_IN) pieces.push({ kind: "copy", text: copied() });
      else if (text === " ") space();
      else code(text);
    },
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
    writeLine: () => pieces.push(BREAK),
  };
}

const SPACE: Piece = { kind: "space" };
const BREAK: Piece = { kind: "break" };
