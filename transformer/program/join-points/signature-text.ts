import type * as TS from "typescript";
import type { SignatureText } from "../../model/join-points.js";
import { qualifiedName } from "../../model/types.js";
import { relativePath } from "../../paths.js";
import { type Context, perBuild } from "../context.js";
import { pathOf } from "../modules/packages.js";
import { displayType } from "../types/types.js";
import type { DeclaredMember } from "./members.js";
import type * as Checked from "../compiler-api/checker.js";

const relativeName = perBuild((context, file: TS.SourceFile) =>
  relativePath(context.build.configFolder, pathOf(context, file)),
);

export function locationOf(context: Context, node: TS.Node): Pick<SignatureText, "file" | "line"> {
  const file = node.getSourceFile();
  return { file: relativeName(context, file), line: file.getLineAndCharacterOfPosition(node.getStart(file)).line + 1 };
}

export function signatureTextOf(context: Context, member: DeclaredMember, at: TS.Node): SignatureText {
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
export function typeText(context: Context, written: TS.Node | undefined, type: () => Checked.Type): string {
  const text =
    written && !context.ts.isTypePredicateNode(written) && context.ts.isTypeNode(written)
      ? written.getText()
      : undefined;
  return text !== undefined && text.length <= 100 && !/[\n/]/.test(text) ? text : displayType(context, type());
}
