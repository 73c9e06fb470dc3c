import type * as TS from "typescript";
import type { FunctionShape } from "../../model/function-shape.js";
import type { Handover, StaticJoinPoint, SignatureText } from "../../model/join-points.js";
import { type DeclaredType, type Type, typeOf } from "../../model/types.js";
import { baseClassOf, isAmbient } from "../../syntax.js";
import type { ProgramContext } from "../context.js";
import { shapeOf } from "./function-shape.js";
import { declarationOf, isOfAnonymousObject } from "./functions.js";
import { handedOver } from "./handovers.js";
import { Located, signatureTextOf } from "./located.js";
import { type DeclaredMember, memberOf } from "./members.js";
import { isInsideCode } from "../names.js";
import { scan } from "../scan.js";

type Executed = TS.FunctionLikeDeclaration | TS.ClassLikeDeclaration;

const ANONYMOUS_OBJECT: Type = { kind: "anonymous", form: "object" };

export function executionsIn(context: ProgramContext, file: TS.SourceFile): StaticJoinPoint[] {
  const { functions, classes } = scan(context, file);
  return [
    ...functions.filter((node) => declarationOf(context.ts, node)),
    ...classes.filter((node) => hasImplicitConstructor(context, node)),
  ].map((node) => new Execution(context, node));
}

export function callbacksIn(context: ProgramContext, file: TS.SourceFile): StaticJoinPoint[] {
  return scan(context, file)
    .functions.filter((node) => !declarationOf(context.ts, node))
    .map((node) => new Execution(context, node));
}

function hasImplicitConstructor({ ts }: ProgramContext, node: TS.ClassLikeDeclaration): boolean {
  return (
    !isAmbient(ts, node) &&
    !node.members.some(ts.isConstructorDeclaration) &&
    baseClassOf(ts, node)?.expression.kind !== ts.SyntaxKind.NullKeyword
  );
}

class Execution extends Located<Executed> {
  readonly kind = "execution";
  readonly member: DeclaredMember;

  constructor(context: ProgramContext, node: Executed) {
    super(context, node);
    this.member = memberOf(context, node);
  }

  protected anchor(): TS.Node {
    const { declaration } = this.member;
    return (declaration as TS.NamedDeclaration).name ?? declaration.getFirstToken() ?? declaration;
  }

  override within(): readonly DeclaredType[] {
    if (!this.context.ts.isClassLike(this.node)) return super.within();
    return [this.member.owner, ...(isInsideCode(this.context.ts, this.node) ? super.within() : [])];
  }

  signatureText(): SignatureText {
    return signatureTextOf(this.context, this.member, this.anchor());
  }

  override thisType(): Type | undefined {
    const { ts } = this.context;
    const { declaration, hasTarget, modifiers, owner } = this.member;
    if (modifiers.has("callback")) return ts.isArrowFunction(this.node) ? super.thisType() : undefined;
    // An arrow in an object literal does not get the object as `this`.
    if (ts.isArrowFunction(this.node) && ts.isObjectLiteralExpression(declaration.parent)) return undefined;
    if (isOfAnonymousObject(ts, declaration)) return ANONYMOUS_OBJECT;
    return hasTarget ? typeOf(owner) : undefined;
  }

  targetType(): Type | undefined {
    return this.thisType();
  }

  isInLoop(): boolean {
    const { ts } = this.context;
    return ts.findAncestor(this.node, (node) => ts.isIterationStatement(node, false)) !== undefined;
  }

  isHandedOver(handover: Handover): boolean {
    return handedOver(this.context, handover).has(this.node);
  }

  shape(): FunctionShape {
    return shapeOf(this.context, this.node);
  }
}
