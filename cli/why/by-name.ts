// Finds the functions that a `Type.method` names, or the accesses of a `Type.field`.
import type * as TS from "typescript";
import { closest, quote } from "../../transformer/diagnostics/suggest.js";
import { labelOf, type StaticJoinPoint } from "../../transformer/model/join-points.js";
import { type DeclaredType, qualifiedName } from "../../transformer/model/types.js";
import { kindsAskedFor } from "../../transformer/plan/matching.js";
import { placeOf } from "../../transformer/program/context.js";
import { forEachDescendant } from "../../transformer/syntax.js";
import { Failure } from "../../project/diagnostics.js";
import type { Project } from "../../project/open.js";
import { inSourceOrder } from "../describe.js";
import { isWorthListing, type Subject, subjectOf } from "./subjects.js";

/** `save`, `OrderService.save`, `shop.service.OrderService.save`, or a type alone for all its members. */
export function subjectsNamed(typed: string, project: Project): Subject[] {
  const name = normalize(typed);
  const executions = project.model.files.flatMap((file) => file.joinPoints({ callbacks: true }));
  const listed = executions.filter(isWorthListing(project));
  const isNamed = (joinPoint: StaticJoinPoint): boolean => endsWith(labelOf(joinPoint), name);
  const searches = [
    () => listed.filter(isNamed).map(subjectOf),
    () => listed.filter(({ member }) => member && endsWith(qualifiedName(member.owner), name)).map(subjectOf),
    () => executions.filter(isNamed).map(subjectOf),
    () => accessesOf(name, project).map(subjectOf),
    () => [...withoutBody(name, project), ...related(name, executions, project).map(subjectOf)],
  ];
  for (const search of searches) {
    const found = search();
    if (found.length > 0) return found;
  }
  throw new Failure(`No function in this build is named ${quote(typed)}. ${hintFor(name, executions)}`);
}

/** As the model has names: no quotes, no `#`, no parameters, and `new` for a constructor. */
function normalize(typed: string): string {
  return typed
    .trim()
    .replace(/(?<=^|\.)(['"])(.*?)\1(?=[.(]|$)/g, "$2")
    .replace(/(?<=[^.)])\(.*\)$/s, "")
    .replace(/\.?#(?=[^.]+$)/, ".")
    .replace(/^\./, "")
    .replace(/\.constructor$/, ".new");
}

function endsWith(qualified: string, name: string): boolean {
  return qualified === name || qualified.endsWith(`.${name}`);
}

/** The reads and writes of a field, if some advice asks for either. */
function accessesOf(name: string, { model, plan }: Project): StaticJoinPoint[] {
  const { gets, sets } = kindsAskedFor(plan.advice.map(({ pointcut }) => pointcut));
  if (!gets && !sets) return [];
  const isNamed = ({ member }: StaticJoinPoint): boolean =>
    !!member?.isField &&
    name.split(".").at(-1) === member.name &&
    [member.owner, ...member.overridden()].some((type) => endsWith(`${qualifiedName(type)}.${member.name}`, name));
  return model.files.flatMap((file) => file.joinPoints({ gets: true, sets: true }).filter(isNamed).sort(inSourceOrder));
}

/** The method that the type inherits, else those that implement it. */
function related(name: string, executions: readonly StaticJoinPoint[], { model }: Project): StaticJoinPoint[] {
  const [, typeName = "", method] = /^(.*)\.([^.]*)$/s.exec(name) ?? [];
  const namesakes = executions.filter(({ member }) => member?.name === method);
  const inheritedBy = (type: DeclaredType): StaticJoinPoint | undefined =>
    type
      .supertypes()
      .flatMap((base) => namesakes.filter(({ member }) => member?.owner === base))
      .at(0);
  const found = model.world
    .types(typeName.split(".").at(-1))
    .filter((type) => endsWith(qualifiedName(type), typeName))
    .flatMap((type) => inheritedBy(type) ?? namesakes.filter(({ member }) => member?.overridden().includes(type)));
  return [...new Set(found)];
}

/** Members of that name which are not functions with a body: abstract methods, those of interfaces, and fields. */
function withoutBody(name: string, { ts, program, model }: Project): Subject[] {
  const [memberName, typeName] = name.split(".").reverse();
  const found: Subject[] = [];
  const visit = (node: TS.Node): undefined => {
    if (!(ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) || node.name?.text !== typeName) return;
    const member = [...node.members].find((one) => one.name?.getText().replace("#", "") === memberName);
    if (!member?.name) return;
    const cause = ts.isFunctionLike(member) ? "it has no body" : "it is a property that no function is written into";
    const hint = ts.isFunctionLike(member) ? "" : " get(...) and set(...) select its reads and writes.";
    const message = `${typeName}.${memberName} is no join point: ${cause}.${hint}`;
    found.push({ kind: "noJoinPoint", place: placeOf(member.name), message });
  };
  for (const { fileName } of typeName === undefined ? [] : model.files) {
    const file = program.file(fileName)?.tree();
    if (file) forEachDescendant(file, visit);
  }
  return found;
}

function hintFor(name: string, executions: readonly StaticJoinPoint[]): string {
  const length = name.split(".").length;
  const names = executions.map((joinPoint) => labelOf(joinPoint).split(".").slice(-length).join("."));
  const suggestion = closest(name, new Set(names));
  return suggestion === undefined
    ? "If it exists, ask by file:line, which also tells whether the tsconfig includes its file."
    : `Did you mean ${quote(suggestion)}?`;
}
