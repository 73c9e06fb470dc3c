// For each designator, what a join point that it rejects has in place of what it asks for.
import { type JoinPoint, labelOf } from "../../transformer/model/join-points.js";
import { qualifiedName, type Type, type TypeWorld } from "../../transformer/model/types.js";
import { relativePath } from "../../transformer/paths.js";
import { printPointcut, printType } from "../../transformer/pointcut/syntax/print.js";
import { GAP, type Pointcut, type TypePattern } from "../../transformer/pointcut/syntax/tree.js";
import { annotationList, contrast, kindOf, type Mismatch, mismatch, wrongKind } from "./mismatch.js";
import { signatureMismatches } from "./signature.js";

export function designatorMismatches(designator: Pointcut, joinPoint: JoinPoint, world: TypeWorld): Mismatch[] {
  if (designator.kind !== "execution" && designator.kind !== "call")
    return [otherMismatch(designator, joinPoint, world)];
  if (joinPoint.kind === designator.kind) return signatureMismatches(designator.signature, joinPoint);
  return [wrongKind(kindOf(joinPoint), designator.kind === "call" ? "call" : "function")];
}

function otherMismatch(designator: Pointcut, joinPoint: JoinPoint, world: TypeWorld): Mismatch {
  const differs = (lead: string, actual: string, expected: string): Mismatch =>
    contrast("designator", lead, actual, expected);
  const aboutObject = (role: string, type: Type | undefined, expected: string): Mismatch =>
    type
      ? differs(`${role} is`, world.display(type), expected)
      : mismatch("designator", expected, "none", `it runs on no instance, so ${role} does not exist`);

  switch (designator.kind) {
    case "within":
      return differs(
        "it is written in",
        qualifiedName(joinPoint.within()[0] ?? { segments: [] }),
        printType(designator.type),
      );
    case "withincode":
      return differs("it is written in", codeAround(joinPoint), argumentOf(designator));
    case "file":
      return differs("its file is", relativePath(designator.folder ?? ".", joinPoint.file), designator.glob);
    case "this":
      return aboutObject("'this'", joinPoint.thisType(), wanted(designator.type, world));
    case "target":
      return aboutObject("the target", joinPoint.targetType(), wanted(designator.type, world));
    case "@target":
      return aboutObject("the target", joinPoint.targetType(), `of a class with @${wanted(designator.type, world)}`);
    case "bean":
      return aboutObject("the target", joinPoint.targetType(), `a bean named ${designator.name}`);
    case "args":
    case "@args": {
      const mark = designator.kind === "@args" ? "@" : "";
      const items = designator.items.map((item) => (item === GAP ? GAP : mark + wanted(item, world)));
      return differs(
        "the arguments are",
        `(${joinPoint.signatureText().parameterTypes.join(", ")})`,
        `(${items.join(", ")})`,
      );
    }
    case "@annotation":
      return differs(
        "it has",
        annotationList(joinPoint.member?.annotations() ?? []),
        `@${wanted(designator.type, world)}`,
      );
    case "@within": {
      const uses = joinPoint.within()[0]?.annotations() ?? [];
      return differs("its class has", annotationList(uses), `@${wanted(designator.type, world)}`);
    }
    case "handler":
      return joinPoint.kind === "handler"
        ? mismatch("designator", printType(designator.type), "unknown", "no class is known to be of that type")
        : wrongKind(kindOf(joinPoint), "handler");
    case "named":
      return mismatch("designator", printPointcut(designator), "", "this @Pointcut is empty, and matches nothing");
    default:
      return mismatch("designator", printPointcut(designator), labelOf(joinPoint), "it does not match");
  }
}

/** A name that binds a parameter asks for that parameter's type. */
function wanted(pattern: TypePattern, world: TypeWorld): string {
  if (pattern.kind !== "bound") return printType(pattern);
  return pattern.filter.kind === "open" && pattern.also ? wanted(pattern.also, world) : world.display(pattern.filter);
}

function codeAround(joinPoint: JoinPoint): string {
  const [member] = joinPoint.withinCode();
  return member ? `${qualifiedName(member.declaringType)}.${member.name}` : "no function";
}

function argumentOf(designator: Pointcut): string {
  return printPointcut(designator).slice(designator.kind.length + 1, -1);
}
