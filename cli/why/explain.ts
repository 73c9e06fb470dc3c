// What the plan says of one subject: which advice applies, and why the rest does not.
import type { Place } from "../../transformer/diagnostics/problem.js";
import type { StaticJoinPoint } from "../../transformer/model/join-points.js";
import { type TypeWorld, VOID } from "../../transformer/model/types.js";
import { isInPreset } from "../../transformer/paths.js";
import type { Advice } from "../../transformer/plan/advice.js";
import type { PassedOver } from "../../transformer/plan/annotations.js";
import { isInCharge } from "../../transformer/plan/serving.js";
import { designatorOf, printPointcut } from "../../transformer/pointcut/designators/index.js";
import { Matcher } from "../../transformer/pointcut/match.js";
import { askingFor, kindOf, type Mismatch, mismatch, wrongKind } from "../../transformer/pointcut/mismatch.js";
import { isDesignatorUse, operandsOf, type Pointcut } from "../../transformer/pointcut/syntax/tree.js";
import { describeAdvice, describeChain, describeFlows, describeJoinPoint } from "../describe.js";
import { locate } from "../diagnostics.js";
import type { SubjectJson } from "../json-shapes.js";
import type { OpenProject } from "../projects.js";
import type { Terminal } from "../terminal.js";
import type { Subject } from "./subjects.js";

type Answer = Pick<SubjectJson, "status" | "message" | "advice" | "rejected" | "flows">;

export function explain(subject: Subject, project: OpenProject, terminal: Terminal): SubjectJson {
  if (subject.kind !== "joinPoint") {
    return {
      location: locate(subject.place, terminal),
      joinPoint: null,
      ...unreachable(subject.kind, subject.message),
    };
  }
  const joinPoint = describeJoinPoint(subject.joinPoint, terminal);
  return { location: joinPoint.location, joinPoint, ...explainAdvice(subject.joinPoint, project, terminal) };
}

function explainAdvice(joinPoint: StaticJoinPoint, project: OpenProject, terminal: Terminal): Answer {
  const { config, plan, model } = project;
  if (!config.selects(joinPoint.file)) {
    return unreachable("excluded", 'This file is excluded from weaving by the config\'s "include" or "exclude".');
  }
  if (isInsideAspect(joinPoint, project)) {
    return unreachable(
      "insideAspect",
      "This is no join point: it is part of an aspect, and aspects are never advised.",
    );
  }

  const applications = plan.matches.find((match) => match.joinPoint === joinPoint)?.applications ?? [];
  const passedOver = plan.passedOver.filter((one) => one.joinPoint === joinPoint);
  const all = [...new Set([...plan.advice, ...passedOver.map(({ advice }) => advice)])];
  // Where an entry and an annotation run once, the entry's advice stands for both.
  const isJoined = ({ aspect }: Advice): boolean =>
    applications.some(({ annotated }) => annotated?.entry === aspect) &&
    !applications.some(({ advice }) => advice.aspect === aspect);
  const considered = all.filter((advice) => isConsidered(advice, joinPoint, all) && !isJoined(advice));
  const reasonsOf = (advice: Advice): Reason[] =>
    advice.aspect.annotation
      ? [reasonAgainstAnnotation(advice, passedOver)]
      : reasonsAgainst(advice, joinPoint, model.world);
  const rejected = considered
    .filter((advice) => !applications.some((application) => application.advice === advice))
    .map((advice) => ({
      ...describeAdvice(advice, terminal),
      reasons: reasonsOf(advice).map(({ place, ...reason }) => ({
        ...reason,
        location: locate(place, terminal),
      })),
    }));
  return {
    status: applications.length > 0 ? "advised" : "unadvised",
    message:
      summary(applications.length, considered.length, plan.off.length > 0) +
      (applications.length === 0 ? howToAsk(joinPoint) : ""),
    advice: describeChain(applications, terminal),
    rejected,
    ...describeFlows(
      plan.flowEntries.filter((entry) => entry.joinPoint === joinPoint),
      terminal,
    ),
  };
}

/** A ready-made aspect has one advice for each sort of function. It counts once, by the one that would be woven here. */
function isConsidered(advice: Advice, joinPoint: StaticJoinPoint, all: readonly Advice[]): boolean {
  const siblings = all.filter(({ aspect }) => aspect === advice.aspect);
  return siblings.some((one) => isInCharge(one, joinPoint)) ? isInCharge(advice, joinPoint) : advice === siblings[0];
}

function unreachable(status: Answer["status"], message: string): Answer {
  return { status, message, advice: [], rejected: [] };
}

function isInsideAspect({ file, range }: StaticJoinPoint, { aspects }: OpenProject): boolean {
  return aspects.extents.some(
    (extent) => extent.file === file && extent.range.pos <= range.pos && range.end <= extent.range.end,
  );
}

function summary(applied: number, all: number, someAreOff: boolean): string {
  if (all === 0) return someAreOff ? "All of the project's advice is off." : "The project has no advice.";
  if (applied === 0) return "No advice applies.";
  return `${applied} of ${all} advice ${applied === 1 ? "applies" : "apply"}.`;
}

function howToAsk({ member }: StaticJoinPoint): string {
  if (!member?.modifiers.has("callback")) return "";
  return ` A callback is advised on request only: by ${askingFor(member)}, passedto(...) or @annotation(...).`;
}

interface Reason extends Mismatch {
  readonly designator: string | null;
  readonly via: readonly string[];
  readonly place: Place;
}

function reasonAgainstAnnotation(advice: Advice, passedOver: readonly PassedOver[]): Reason {
  const wanted = `@${advice.aspect.annotation}`;
  const passed = passedOver.find((one) => one.advice === advice);
  const cause = passed
    ? mismatch("kind", wanted, "passed over", `${wanted} on the class passes over this method: it ${passed.cause}`)
    : mismatch(
        "annotations",
        wanted,
        "",
        `it has no ${wanted}, and is no public instance method of a class that has it`,
      );
  return { ...cause, designator: null, via: [], place: passed?.use.place() ?? advice.definition.place };
}

/** The matcher decides that an advice does not apply. This only finds the parts that made it say no. */
function reasonsAgainst(advice: Advice, joinPoint: StaticJoinPoint, world: TypeWorld): Reason[] {
  const { pointcut } = advice;
  const plain = new Matcher(joinPoint, world);
  const matcher = plain.picking(pointcut) ?? plain;
  const general = (cause: Mismatch): Reason[] => [{ ...cause, designator: null, via: [], place: pointcut.place }];
  if (plain.select(pointcut).test !== false) return general(filterMismatch(advice, joinPoint, world));
  if (matcher.match(pointcut).test !== false) return general(wrongKind(kindOf(joinPoint), "function"));
  return failingParts(pointcut, matcher).flatMap(({ part, via }) =>
    mismatchesOf(part, matcher).map((cause) => ({
      ...cause,
      designator: printPointcut(part),
      via,
      place: part.place,
    })),
  );
}

/** The smallest parts that do not match, each once however many named pointcuts lead to it. */
function failingParts(root: Pointcut, matcher: Matcher): { part: Pointcut; via: readonly string[] }[] {
  const seen = new Set<Pointcut>();
  const fails = (pointcut: Pointcut): boolean => matcher.match(pointcut).test === false;
  const visit = (part: Pointcut, via: readonly string[]): { part: Pointcut; via: readonly string[] }[] => {
    if (seen.has(part)) return [];
    seen.add(part);
    if (part.kind === "named" && part.target && !isInPreset(part.target.place))
      return visit(part.target, [...via, part.name]);
    const failing = "operands" in part ? part.operands.filter(fails) : [];
    return failing.length > 0 ? failing.flatMap((operand) => visit(operand, via)) : [{ part, via }];
  };
  return visit(root, []);
}

function mismatchesOf(part: Pointcut, matcher: Matcher): Mismatch[] {
  if (isDesignatorUse(part)) return designatorOf(part).explain(part, matcher);
  if (part.kind !== "not") {
    const isEmpty = operandsOf(part).length === 0;
    const cause = isEmpty ? "this @Pointcut is empty, and matches nothing" : "it is not among what this preset selects";
    return [mismatch("designator", printPointcut(part), "", cause)];
  }
  const excluded = printPointcut(part.operand);
  return [mismatch("negation", printPointcut(part), excluded, `it matches ${excluded}, which the '!' rules out`)];
}

/** The pointcut matches, and the type of the `returning` or `throwing` parameter rules the join point out. */
function filterMismatch({ parameters }: Advice, joinPoint: StaticJoinPoint, world: TypeWorld): Mismatch {
  const filter = parameters.find(({ source }) => source === "result" || source === "error");
  if (!filter) return mismatch("kind", "", kindOf(joinPoint), "the pointcut matches, but the plan leaves it out");
  const wanted = world.display(filter.type());
  if (filter.source === "error") {
    const message = `the advice takes '${filter.name}: ${wanted}', and no class is known to be one`;
    return mismatch("throwing", wanted, "unknown", message);
  }
  const result = world.display(joinPoint.member?.resultType() ?? VOID);
  return mismatch(
    "returning",
    wanted,
    result,
    `it returns ${result}, and the advice takes '${filter.name}: ${wanted}'`,
  );
}
