// What the plan says of one subject.
import type { StaticJoinPoint } from "../../transformer/model/join-points.js";
import type { Advice } from "../../transformer/plan/advice.js";
import { isInCharge } from "../../transformer/plan/serving.js";
import { askingFor } from "../../transformer/pointcut/mismatch.js";
import type { Project } from "../../project/open.js";
import { describeAdvice, describeChain, describeJoinPoint } from "../describe.js";
import { describeFlows } from "../flows.js";
import type { SubjectJson } from "../json-shapes.js";
import { locate } from "../locations.js";
import type { Terminal } from "../terminal.js";
import { reasonsAgainst } from "./reasons.js";
import type { Subject } from "./subjects.js";

type Verdict = Pick<SubjectJson, "status" | "message" | "advice" | "rejected" | "flows">;

export function judge(subject: Subject, project: Project, terminal: Terminal): SubjectJson {
  if (subject.kind !== "joinPoint") {
    return {
      location: locate(subject.place, terminal),
      joinPoint: null,
      ...unreachable(subject.kind, subject.message),
    };
  }
  const joinPoint = describeJoinPoint(subject.joinPoint, terminal);
  return { location: joinPoint.location, joinPoint, ...verdictOn(subject.joinPoint, project, terminal) };
}

function verdictOn(joinPoint: StaticJoinPoint, project: Project, terminal: Terminal): Verdict {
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
  const considered = plan.advice.filter((advice) => isConsidered(advice, joinPoint, plan.advice));
  const rejected = considered
    .filter((advice) => !applications.some((application) => application.advice === advice))
    .map((advice) => ({
      ...describeAdvice(advice, terminal),
      reasons: reasonsAgainst(advice, joinPoint, model.world).map(({ place, ...reason }) => ({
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

function unreachable(status: Verdict["status"], message: string): Verdict {
  return { status, message, advice: [], rejected: [] };
}

function isInsideAspect({ file, range }: StaticJoinPoint, { aspects }: Project): boolean {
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
