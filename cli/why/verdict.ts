// What the plan says of one subject.
import type { JoinPoint } from "../../transformer/model/join-points.js";
import { describeAdvice, describeChain, describeJoinPoint } from "../describe.js";
import type { SubjectJson } from "../json-shapes.js";
import { locate } from "../locations.js";
import type { Project } from "../project.js";
import type { Terminal } from "../terminal.js";
import { reasonsAgainst } from "./reasons.js";
import type { Subject } from "./subjects.js";

type Verdict = Pick<SubjectJson, "status" | "message" | "advice" | "rejected">;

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

function verdictOn(joinPoint: JoinPoint, project: Project, terminal: Terminal): Verdict {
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
  const rejected = plan.advice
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
    message: summary(applications.length, plan.advice.length),
    advice: describeChain(applications, terminal),
    rejected,
  };
}

function unreachable(status: Verdict["status"], message: string): Verdict {
  return { status, message, advice: [], rejected: [] };
}

function isInsideAspect({ file, range }: JoinPoint, { aspects }: Project): boolean {
  return aspects.extents.some(
    (extent) => extent.file === file && extent.range.pos <= range.pos && range.end <= extent.range.end,
  );
}

function summary(applied: number, all: number): string {
  if (all === 0) return "The project has no advice.";
  if (applied === 0) return "No advice applies.";
  return `${applied} of ${all} advice ${applied === 1 ? "applies" : "apply"}.`;
}
