// Results whose work starts only when the caller awaits or subscribes: lazy thenables and RxJS Observables.
import { DECLARED, type Following, OBSERVABLE, OPEN, SEEK } from "../../runtime/later/following.js";
import { IMMEDIATE, LATER, PROMISE, type ResultKind } from "../../runtime/signature.js";
import type { Flavor, Member } from "../model/join-points.js";
import { type DeclaredType, isGlobal, type Type, UNKNOWN } from "../model/types.js";
import type { Advice } from "./advice.js";

/** `promise` is exactly `Promise` or `PromiseLike`, and `thenable` is any richer type. */
type Sort = "promise" | "thenable" | "observable" | "open" | "other";

function sortOf(type: Type): Sort {
  if (type.kind === "open") return "open";
  if (type.kind === "intersection") {
    const sorts = type.members.map(sortOf);
    const sort = (["observable", "thenable", "promise", "open"] as const).find((one) => sorts.includes(one));
    return sort === "promise" ? "thenable" : (sort ?? "other");
  }
  if (type.kind !== "declared") return "other";
  const { declaration } = type;
  if (isPromise(declaration) || isGlobal(declaration, "PromiseLike")) return "promise";
  // The runtime tells a subclass of Promise without being asked to.
  if (has(declaration, "then")) return declaration.superclasses().some(isPromise) ? "other" : "thenable";
  // A function that is typed as returning a Subject hands out the Subject itself.
  const isObservable = ["subscribe", "pipe", "forEach"].every((name) => has(declaration, name));
  return isObservable && !has(declaration, "next") ? "observable" : "other";
}

function isPromise(declaration: DeclaredType): boolean {
  return isGlobal(declaration, "Promise");
}

function has(declaration: DeclaredType, method: string): boolean {
  return declaration.signaturesOf(method).length > 0;
}

function alternativesOf(type: Type): readonly Type[] {
  if (type.kind === "union") return type.members.flatMap(alternativesOf);
  return type.kind === "open" && type.constraint ? [type, ...alternativesOf(type.constraint)] : [type];
}

/** The types that a function may return, unless it is declared async or a generator. */
function returnedBy(member: Member): readonly Type[] {
  const isPlain = ["sync", "open", "promise"].includes(member.flavor());
  const returns = isPlain && !member.isConstructor && !member.modifiers.has("set");
  return returns ? alternativesOf(member.signature().returnType()) : [];
}

/** What the return type says of a result that only advice with `follow` sees the end of. */
export function laterResultOf(member: Member): "thenable" | "observable" | undefined {
  const sorts = returnedBy(member).map(sortOf);
  return (["observable", "thenable"] as const).find((sort) => sorts.includes(sort));
}

/** What the signature tells the ready-made aspects. */
export function resultKindOf(member: Member | undefined): ResultKind {
  if (member?.flavor() === "async") return PROMISE;
  if (!member) return IMMEDIATE;
  const sorts = returnedBy(member).map(sortOf);
  if (member.flavor() !== "promise" && sorts.every((sort) => sort === "open" || sort === "other")) return IMMEDIATE;
  // A library may give its query the type of a promise, under a name of its own.
  const type = member.signature().returnType();
  return sortOf(type) === "promise" && !type.nullable && !type.alias ? PROMISE : LATER;
}

/** What the runtime is told at one advice of one site. */
export function followingAt({ definition }: Advice, member: Member | undefined): Following {
  if (!member || definition.kind === "before" || (member.flavor() === "sync" && !definition.follow)) return 0;
  const sorts = returnedBy(member).map(sortOf);
  const isDeclared = definition.follow
    ? sorts.some((sort) => sort !== "open" && sort !== "other")
    : sorts.includes("promise") && !sorts.includes("open") && !laterResultOf(member);
  const isOpen = sorts.includes("open") || (member.flavor() === "open" && sorts.includes("other"));
  const seeks = isDeclared || (definition.follow && member.flavor() === "open");
  const isObservable = isDeclared && sorts.every((sort) => sort === "observable");
  return (isOpen ? OPEN : 0) + (seeks ? SEEK : 0) + (isDeclared ? DECLARED : 0) + (isObservable ? OBSERVABLE : 0);
}

/** To advice that follows it, a function that returns an Observable is like one that may return a promise. */
export function flavorAt(member: Member, applications: readonly { readonly advice: Advice }[]): Flavor {
  const flavor = member.flavor();
  return flavor === "sync" && applications.some(({ advice }) => followingAt(advice, member)) ? "open" : flavor;
}

/** The type of the result that `afterReturning` advice is given. An Observable may complete without a value. */
export function resultTypeAt({ definition }: Advice, member: Member): Type {
  const isUnsettled = definition.follow && member.flavor() !== "promise" && laterResultOf(member);
  return isUnsettled ? UNKNOWN : member.resultType();
}

/** What advice that follows may give in place of an error, beside the return type itself. */
export function laterValueTypes({ definition }: Advice, member: Member): readonly Type[] {
  if (!definition.follow || member.flavor() === "promise") return [];
  return returnedBy(member).flatMap((type) => {
    const sort = sortOf(type);
    if (sort !== "observable" && sort !== "thenable") return [];
    return (sort === "observable" && type.kind === "declared" && type.typeArguments()[0]) || UNKNOWN;
  });
}
