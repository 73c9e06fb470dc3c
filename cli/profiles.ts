// What the commands say of profiles. They are silent in a project that has none.
import { hasProfiles } from "../transformer/config/profiles.js";
import type { Project } from "../project/open.js";
import { distinct } from "./describe.js";
import type { ProfilesJson } from "./json-shapes.js";
import { fileAndLine, locate } from "./locations.js";
import { type Line, styled, type Terminal } from "./terminal.js";

export function describeProfiles(projects: readonly Project[], terminal: Terminal): { profiles?: ProfilesJson } {
  const project = projects.find(({ aspects }) => hasProfiles(aspects.definitions));
  if (!project) return {};
  const off = projects
    .flatMap(({ plan }) => plan.off)
    .map(({ code, profiles = [], place }) => ({ aspect: code.name, profiles, location: locate(place, terminal) }));
  return { profiles: { active: project.config.profiles, off: distinct(off) } };
}

export function profileLines(profiles: ProfilesJson | undefined): Line[] {
  if (!profiles) return [];
  return [
    `Active profiles: ${profiles.active.join(", ") || "none"}.`,
    ...profiles.off.map(({ aspect, profiles: wanted, location }) => [
      styled("yellow", "  off  "),
      `${aspect}, whose profiles are ${wanted.join(", ")}  `,
      styled("cyan", fileAndLine(location)),
    ]),
    "",
  ];
}
