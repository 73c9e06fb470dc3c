import type * as TS from "typescript";
import type { Place } from "../../diagnostics/problem.js";
import type { Member, SignatureText } from "../../model/join-points.js";
import { type DeclaredType, qualifiedName, type Range, type Type, typeOf } from "../../model/types.js";
import { relativePath } from "../../paths.js";
import { hasOwnThis, isStatic, rangeOf, statementsUpToSuper } from "../../syntax.js";
import type * as Checked from "../compiler-api/checker.js";
import { perBuild, placeOf, type ProgramContext } from "../context.js";
import { pathOf } from "../modules/packages.js";
import { typesAround } from "../types/declared-types.js";
import { displayType } from "../types/types.js";
import { isMember } from "./functions.js";
import { type DeclaredMember, membersAround } from "./members.js";

/** What all kinds of join point know from where they are written. */
export abstract class Located<Node extends TS.Node> {
  readonly file: string;
  readonly range: Range;
  private types: readonly DeclaredType[] | undefined;

  constructor(
    protected readonly context: ProgramContext,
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
    if (isStatic(ts, declaration) || !isMember(ts, declaration) || this.precedesSuper(code)) return undefined;
    return typeOf(typesAround(this.context, declaration)[0]);
  }

  private precedesSuper(code: TS.Node): boolean {
    const { ts } = this.context;
    const statements = ts.isConstructorDeclaration(code) ? (code.body?.statements ?? []) : [];
    return this.node.pos < (statements[statementsUpToSuper(ts, statements) - 1]?.end ?? 0);
  }
}

const relativeName = perBuild((context, file: TS.SourceFile) =>
  relativePath(context.build.configFolder, pathOf(context, file)),
);

export function locationOf(context: ProgramContext, node: TS.Node): Pick<SignatureText, "file" | "line"> {
  const file = node.getSourceFile();
  return { file: relativeName(context, file), line: file.getLineAndCharacterOfPosition(node.getStart(file)).line + 1 };
}

export function signatureTextOf(context: ProgramContext, member: DeclaredMember, at: TS.Node): SignatureText {
  const { ts, checker } = context;
  const signature = member.ownSignature();
  const parameters = signature?.checkedParameters().filter(({ declaration }) => declaration) ?? [];
  const names = member.signature().parameters();
  const returnType = (): string =>
    signature && !member.modifiers.has("set")
      ? typeText(context, signature.written, () => checker.getBaseTypeOfLiteralType(signature.checkedReturnType()))
      : "void";
  return {
    name: member.name,
    declaringType: qualifiedName(member.declaringType),
    parameterNames: names.slice(0, parameters.length).map(({ name }) => name),
    parameterTypes: parameters.map(({ declaration, type }) =>
      typeText(context, declaration && ts.isParameter(declaration) ? declaration.type : undefined, type),
    ),
    ...(names[parameters.length - 1]?.isRest && { hasRest: true }),
    returnType: member.isConstructor ? member.declaringType.name : returnType(),
    ...locationOf(context, at),
  };
}

/** A type as it is written, where that is short and plain. That spares the checker, and keeps the user's own words. */
export function typeText(context: ProgramContext, written: TS.Node | undefined, type: () => Checked.Type): string {
  const text =
    written && !context.ts.isTypePredicateNode(written) && context.ts.isTypeNode(written)
      ? written.getText()
      : undefined;
  return text !== undefined && text.length <= 100 && !/[\n/]/.test(text) ? text : displayType(context, type());
}
