import type * as TS from "typescript";
import type { FunctionShape, JoinPoint, SignatureText } from "../model/join-points.js";
import { type DeclaredType, type Type, typeOf } from "../model/types.js";
import { baseClassOf } from "../syntax.js";
import type { Context } from "./context.js";
import { shapeOf } from "./function-shape.js";
import { Located } from "./located.js";
import { type DeclaredMember, memberOf } from "./members.js";
import { scan } from "./scan.js";
import { signatureTextOf } from "./signature-text.js";

type Executed = TS.FunctionLikeDeclaration | TS.ClassLikeDeclaration;

export function executionsIn(context: Context, file: TS.SourceFile): JoinPoint[] {
  const { functions, classes } = scan(context, file);
  return [...functions, ...classes.filter((node) => hasImplicitConstructor(context, node))].flatMap((node) => {
    const member = memberOf(context, node);
    return member ? new Execution(context, node, member) : [];
  });
}

function hasImplicitConstructor({ ts }: Context, node: TS.ClassLikeDeclaration): boolean {
  const isAmbient = ts.findAncestor(
    node,
    (outer) => !!(ts.getCombinedModifierFlags(outer as TS.Declaration) & ts.ModifierFlags.Ambient),
  );
  return (
    !isAmbient &&
    !node.members.some(ts.isConstructorDeclaration) &&
    baseClassOf(ts, node)?.expression.kind !== ts.SyntaxKind.NullKeyword
  );
}

class Execution extends Located<Executed> {
  readonly kind = "execution";

  constructor(
    context: Context,
    node: Executed,
    readonly member: DeclaredMember,
  ) {
    super(context, node);
  }

  protected anchor(): TS.Node {
    const { declaration } = this.member;
    return (declaration as TS.NamedDeclaration).name ?? declaration.getFirstToken() ?? declaration;
  }

  override within(): readonly DeclaredType[] {
    if (!this.context.ts.isClassLike(this.node)) return super.within();
    return [this.member.owner, ...(this.withinCode().length > 0 ? super.within() : [])];
  }

  signatureText(): SignatureText {
    return signatureTextOf(this.context, this.member, this.member.compilerSignature(), this.anchor());
  }

  override thisType(): Type | undefined {
    // An arrow in an object literal does not get the object as `this`.
    const isUnbound = this.context.ts.isArrowFunction(this.node) && this.member.owner.kind === "object";
    return this.member.hasTarget && !isUnbound ? typeOf(this.member.owner) : undefined;
  }

  targetType(): Type | undefined {
    return this.thisType();
  }

  shape(): FunctionShape {
    const { ts } = this.context;
    return ts.isClassLike(this.node)
      ? { canNest: true, canReadArguments: true, obstacle: undefined }
      : shapeOf(ts, this.node);
  }
}
