// `@target`, `@args` and `bean` ask about the exact class of a value, which may be any subclass of its declared type.
import type { DeclaredType } from "../model/types.js";
import { type Subject, testInstance } from "./match-value.js";
import { anyOf, NO, type Outcome } from "./outcome.js";
import { and } from "./test.js";
import { matchesWord } from "./wildcards.js";

export function matchExactClass(subject: Subject, match: (type: DeclaredType) => Outcome): Outcome {
  const classes = possibleClasses(subject);
  const matched = classes
    .map((type) => ({ type, outcome: match(type) }))
    .filter(({ outcome }) => outcome.test !== false);
  const [first] = matched;
  if (!first) return NO;
  // `null` has no class, but a target is never null.
  const isSettled =
    subject.value.kind === "target" &&
    matched.length === classes.length &&
    (matched.length === 1 || first.outcome.bindings.size === 0);
  if (isSettled) return first.outcome;
  return anyOf(matched, ({ type, outcome }) => ({
    ...outcome,
    test: and(testInstance(type, subject.value, true), outcome.test),
  }));
}

export function possibleClasses({ type, world, value }: Subject): readonly DeclaredType[] {
  switch (type.kind) {
    case "primitive":
      return [];
    case "declared":
      if (type.declaration.kind === "object") return [type.declaration];
      return world.classesUnder(type.declaration).filter(({ isAbstract }) => !isAbstract);
    case "union":
    case "intersection":
      return [...new Set(type.members.flatMap((member) => possibleClasses({ type: member, world, value })))];
    default:
      if (type.kind === "open" && type.constraint) return possibleClasses({ type: type.constraint, world, value });
      return world.projectTypes().filter(({ kind, isAbstract }) => kind === "class" && !isAbstract);
  }
}

/** A class goes by the string that a decorator of it is given, and by its name with a small first letter. */
export function isBean(pattern: string, type: DeclaredType): boolean {
  if (type.kind !== "class") return false;
  if (matchesWord(pattern, type.name.charAt(0).toLowerCase() + type.name.slice(1))) return true;
  return type.annotations().some((use) => {
    const name = use.segments && use.stringArgument();
    return name !== undefined && matchesWord(pattern, name);
  });
}
