// The native compiler has a tree of its own for each file. A node's counterpart is the one with its range and its kind.
import type * as TS from "typescript";
import type { Compiler } from "../../../compiler.js";
import { refuse } from "../../../diagnostics/problem.js";
import { memoize, memoizeWeakly } from "../../../memo.js";
import type { Range } from "../../../model/types.js";
import { hasSyntaxErrors } from "../../../syntax.js";
import type { Ast, NativeModules, Sync } from "./api.js";

interface AnyNode extends Range {
  readonly kind: number;
  forEachChild(visit: (child: AnyNode) => undefined): unknown;
}

export class Counterparts {
  /** By native kind. */
  readonly #classicKinds: ReadonlyMap<number, TS.SyntaxKind>;

  constructor(
    private readonly ts: Compiler,
    { SyntaxKind }: NativeModules["ast"],
    private readonly program: Sync.Program,
    private readonly treeOf: (fileName: string) => TS.SourceFile | undefined,
  ) {
    const names = Object.keys(SyntaxKind).filter((name) => /^(?!First|Last)[A-Z]/.test(name) && name in ts.SyntaxKind);
    this.#classicKinds = new Map(names.map((name) => [SyntaxKind[name as "Block"], ts.SyntaxKind[name as "Block"]]));
  }

  /** Undefined only in a file with syntax errors, from which the two parsers recover differently. */
  readonly nativeOf = memoize((node: TS.Node): Ast.Node | undefined => {
    const file = node.getSourceFile();
    const root = this.#nativeTreeOf(file);
    const found = node === file ? root : search<Ast.Node>(root, node, (other) => this.#fits(node, other));
    if (found || hasSyntaxErrors(file)) return found;
    throw new Error(`The native compiler has no ${this.ts.SyntaxKind[node.kind]} at ${file.fileName}:${node.pos}`);
  });

  /** Undefined for what the native parser makes of JSDoc. */
  classicOf(handle: Sync.NodeHandle): TS.Node | undefined {
    const file = this.treeOf(handle.path);
    if (!file || this.#classicKinds.get(handle.kind) === this.ts.SyntaxKind.SourceFile) return file;
    this.#nativeTreeOf(file);
    const node = handle.resolve();
    return node && search<TS.Node>(file, node, (other) => this.#fits(other, node));
  }

  readonly #nativeTreeOf = memoize((file: TS.SourceFile): Ast.Node => {
    const root = this.program.getSourceFile(file.fileName);
    if (root?.text === file.text) return root;
    return refuse("staleOutput", { source: file, start: 0, length: 0 }, "This file changed while it was being read.");
  });

  /** To the native parser, what follows `implements` is a type and no expression. */
  #fits({ kind }: TS.Node, native: Ast.Node): boolean {
    const { ExpressionWithTypeArguments, PropertyAccessExpression, QualifiedName, TypeReference } = this.ts.SyntaxKind;
    const other = this.#classicKinds.get(native.kind);
    return (
      kind === other ||
      (kind === ExpressionWithTypeArguments && other === TypeReference) ||
      (kind === PropertyAccessExpression && other === QualifiedName)
    );
  }
}

/** Without recursion: expressions can be thousands of levels deep. */
function search<Node extends AnyNode>(
  root: Node,
  { pos, end }: Range,
  fits: (node: Node) => boolean,
): Node | undefined {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.pos === pos && node.end === end && fits(node)) return node;
    for (const child of childrenOf(node)) if (child.pos <= pos && end <= child.end) pending.push(child.node as Node);
  }
  return undefined;
}

/** A native node decodes its range at each reading. */
const childrenOf = memoizeWeakly((parent: AnyNode) => {
  const children: (Range & { node: AnyNode })[] = [];
  parent.forEachChild((node) => void children.push({ node, pos: node.pos, end: node.end }));
  return children;
});
