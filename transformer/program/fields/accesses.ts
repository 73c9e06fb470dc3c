import type * as TS from "typescript";
import type {
  AccessObstacle,
  FieldAccess,
  Member,
  SignatureText,
  StaticJoinPoint,
  Whereabouts,
} from "../../model/join-points.js";
import { qualifiedName, type Type, typeOf } from "../../model/types.js";
import { isMemberAccess, isStatic } from "../../syntax.js";
import { type ProgramContext, perChecker } from "../context.js";
import { Located, locationOf } from "../join-points/located.js";
import { memberOf } from "../join-points/members.js";
import { pathOf } from "../modules/packages.js";
import { typesAround } from "../types/declared-types.js";
import { describeType } from "../types/types.js";
import type * as Checked from "../compiler-api/checker.js";
import { Field, fieldDeclarations, propertyOf } from "./field.js";
import { accessOf } from "./forms.js";
import { rootOf, type PropertyUse, usesIn } from "./uses.js";

export function accessesIn(
  context: ProgramContext,
  file: TS.SourceFile,
  isWanted: (kind: PropertyUse["kind"], where: Whereabouts) => boolean,
): StaticJoinPoint[] {
  return usesIn(context.ts, file)
    .filter(({ kind, node }) =>
      isWanted(kind, { file: pathOf(context, file), within: () => typesAround(context, node) }),
    )
    .flatMap((use) => accessSiteOf(context, use) ?? []);
}

const accessSiteOf = perChecker((context, use: PropertyUse): StaticJoinPoint | undefined => {
  const symbol = isLeftAlone(context, use.node) ? undefined : symbolOf(context, use);
  return symbol && fieldDeclarations(context.ts, symbol).length > 0 ? new AccessSite(context, use, symbol) : undefined;
});

/** Compilers, bundlers and loaders find these by their text: `import.meta.env.MODE`, `module.exports`. */
function isLeftAlone({ ts, checker }: ProgramContext, node: PropertyUse["node"]): boolean {
  if (!isMemberAccess(ts, node)) return false;
  const root = rootOf(ts, node);
  if (ts.isMetaProperty(root)) return root.keywordToken === ts.SyntaxKind.ImportKeyword;
  if (!ts.isIdentifier(root) || !["module", "exports", "require"].includes(root.text)) return false;
  const isOwn = (declaration: TS.Declaration): boolean =>
    [ts.isVariableDeclaration, ts.isParameter, ts.isBindingElement].some((test) => test(declaration)) &&
    !declaration.getSourceFile().isDeclarationFile &&
    !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient);
  return !checker.getSymbolAtLocation(root)?.declarations?.some(isOwn);
}

function symbolOf(context: ProgramContext, { node, key }: PropertyUse): Checked.Symbol | undefined {
  const { ts, checker } = context;
  if (ts.isPropertyAccessExpression(node)) return checker.getSymbolAtLocation(node.name);
  if (ts.isPropertyDeclaration(node)) return checker.getOwnSymbol(node);
  if (ts.isParameter(node)) return checker.getSymbolsOfParameterPropertyDeclaration(node, key)[1];
  return propertyOf(context, objectTypeAt(context, node), key);
}

/** The type of the object whose property an expression or an element of a pattern names. */
function objectTypeAt({ ts, checker }: ProgramContext, node: TS.Node): Checked.Type {
  if (isMemberAccess(ts, node)) return checker.getTypeAtLocation(node.expression);
  const pattern = node.parent;
  return ts.isObjectLiteralExpression(pattern)
    ? checker.getTypeOfAssignmentPattern(pattern)
    : checker.getTypeAtLocation(pattern);
}

class AccessSite extends Located<PropertyUse["node"]> {
  readonly kind: PropertyUse["kind"];
  readonly member: Field;

  constructor(
    context: ProgramContext,
    private readonly use: PropertyUse,
    symbol: Checked.Symbol,
  ) {
    super(context, use.node);
    this.kind = use.kind;
    const receiver = isMemberAccess(context.ts, use.node) ? use.node.expression : undefined;
    this.member = new Field(context, symbol, use.kind === "set", receiver);
  }

  protected anchor(): TS.Node {
    return this.use.name;
  }

  access(): FieldAccess | AccessObstacle {
    return accessOf(this.context, this.use);
  }

  signatureText(): SignatureText {
    const { name, declaringType } = this.member;
    const type = this.member.typeText();
    return {
      name,
      declaringType: qualifiedName(declaringType),
      parameterNames: this.kind === "set" ? ["value"] : [],
      parameterTypes: this.kind === "set" ? [type] : [],
      returnType: type,
      ...locationOf(this.context, this.anchor()),
    };
  }

  /** The initialiser of an instance field counts as written in the constructor. */
  override withinCode(): readonly Member[] {
    const { ts } = this.context;
    const field = ts.findAncestor(this.node, (node) =>
      ts.isFunctionLike(node) || ts.isDecorator(node) ? "quit" : ts.isPropertyDeclaration(node),
    ) as TS.PropertyDeclaration | undefined;
    if (!field || isStatic(ts, field)) return super.withinCode();
    const written = field.parent.members.filter(ts.isConstructorDeclaration).find(({ body }) => body);
    return [memberOf(this.context, written ?? field.parent), ...super.withinCode()];
  }

  override thisType(): Type | undefined {
    return this.isInitial() ? this.targetType() : super.thisType();
  }

  targetType(): Type | undefined {
    const { context, member, node } = this;
    if (member.modifiers.has("static")) return undefined;
    if (this.isInitial()) return typeOf(member.owner);
    const type = describeType(context, context.checker.getNonNullableType(objectTypeAt(context, node)));
    return type.kind === "anonymous" && member.owner.kind === "object" ? typeOf(member.owner) : type;
  }

  private isInitial(): boolean {
    return this.context.ts.isPropertyDeclaration(this.node) || this.context.ts.isParameter(this.node);
  }
}
