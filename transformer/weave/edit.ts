import type * as TS from "typescript";
import type { Range } from "../model/types.js";

/** One change to one node. */
export interface Edit {
  readonly range: Range;
  /** Tells the node from others with the same range. */
  fits(node: TS.Node): boolean;
  /** Is given the node with its children already woven. */
  rewrite?(node: TS.Node): TS.Node;
  /** The node goes, once it has been rewritten. */
  readonly removes?: boolean;
  /** A statement or a class member to put after the node. */
  follow?(node: TS.Node): TS.Node;
}

export function rewriting<T extends TS.Node>(
  range: Range,
  fits: (node: TS.Node) => node is T,
  rewrite: (node: T) => TS.Node,
): Edit {
  return { range, fits, rewrite: (node) => rewrite(node as T) };
}
