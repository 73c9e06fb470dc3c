import type * as TS from "typescript";
import type { Place } from "../../diagnostics/problem.js";
import type { Member } from "../../model/join-points.js";
import { type DeclaredType, type Range, type Type, typeOf } from "../../model/types.js";
import { hasModifier, hasOwnThis, rangeOf, statementsUpToSuper } from "../../syntax.js";
import { type Context, placeOf } from "../context.js";
import { typesAround } from "../types/declared-types.js";
import { isMember } from "./functions.js";
import { membersAround } from "./members.js";
import { pathOf } from "../modules/packages.js";

/** What all kinds of join point know from where they are written. */
export abstract class Located<Node extends TS.Node> {
  readonly file: string;
  readonly range: Range;
  private types: readonly DeclaredType[] | undefined;

  constructor(
    protected readonly context: Context,
    protected readonly node: Node,
  ) {
    this.file = pathOf(context, node.getSourceFile());
    this.range = rangeOf(node);
  }

  /** The part to point at. */
  protected abstract anchor(): TS.Node;

  place(): Place {
    return placeOf(this.anchor());
  }

  within(): readonly DeclaredType[] {
    return (this.types ??= typesAround(this.context, this.node));
  }

  withinCode(): readonly Member[] {
    return membersAround(this.context, this.node);
  }

  /** The instance that `this` is at the node, where it may be read. */
  thisType(): Type | undefined {
    const { ts } = this.context;
    const isInside = (node: TS.Node): boolean => {
      const { body, initializer } = node.parent as Partial<TS.MethodDeclaration & TS.PropertyDeclaration>;
      return (
        hasOwnThis(ts, node.parent) &&
        (node === body || node === initializer || (ts.isParameter(node) && !ts.isConstructorDeclaration(node.parent)))
      );
    };
    const part = ts.findAncestor(this.node, (node) =>
      ts.isDecorator(node) || ts.isSourceFile(node)
        ? "quit"
        : isInside(node) || (ts.isConstructorDeclaration(node.parent) && "quit"),
    );
    if (!part) return undefined;
    const code = part.parent;
    const declaration = ts.isFunctionExpression(code) ? code.parent : code;
    const isStatic =
      ts.isClassStaticBlockDeclaration(code) || hasModifier(ts, declaration, ts.SyntaxKind.StaticKeyword);
    if (isStatic || !isMember(ts, declaration) || this.precedesSuper(code)) return undefined;
    return typeOf(typesAround(this.context, declaration)[0]);
  }

  private precedesSuper(code: TS.Node): boolean {
    const { ts } = this.context;
    const statements = ts.isConstructorDeclaration(code) ? (code.body?.statements ?? []) : [];
    return this.node.pos < (statements[statementsUpToSuper(ts, statements) - 1]?.end ?? 0);
  }
}
