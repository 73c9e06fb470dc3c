// Which aspects a build weaves, by its environment.
import { type Place, refuse } from "../diagnostics/problem.js";
import { quote } from "../diagnostics/suggest.js";
import type { AspectSettings } from "../model/aspects.js";

/** In place of the active profiles, this very list leaves no aspect out. */
export const ALL_PROFILES: readonly string[] = [];

/** Read at each use, because a bundler may set NODE_ENV after it has loaded its plugins. */
export function activeProfiles(otherwise?: string): string[] {
  const sources = [process.env.ASPECT_PROFILES, process.env.NODE_ENV, otherwise];
  return sources.map(namesIn).find(({ length }) => length > 0) ?? [];
}

function namesIn(text = ""): string[] {
  return [...new Set(text.split(/[\s,]+/).filter(Boolean))].sort();
}

export function hasProfiles(aspects: readonly AspectSettings[]): boolean {
  return aspects.some(({ profiles }) => profiles?.length);
}

/** One of its plain names must be active, if it has any, and none of the negated ones. */
export function isOn({ profiles = [] }: AspectSettings, active: readonly string[]): boolean {
  if (active === ALL_PROFILES) return true;
  const plain = profiles.filter((name) => !name.startsWith("!"));
  const isWanted = plain.length === 0 || plain.some((name) => active.includes(name));
  return isWanted && !active.some((name) => profiles.includes(`!${name}`));
}

/** An expression, as Spring takes one, would be a name that is never active. */
export function checkedProfile(name: string, place: Place): string {
  if (/^!?[^\s,!&|()*]+$/.test(name)) return name;
  const fix = `List each name by itself, with '!' before one that rules the aspect out: ["dev", "!test"].`;
  return refuse("invalidConfig", place, `${quote(name)} cannot name a profile. ${fix}`);
}
