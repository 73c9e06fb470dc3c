import type { Place } from "./diagnostics/problem.js";
import { resolvePath } from "./paths.js";

const OWN = `${resolvePath(__dirname, "../../presets")}/`;

/** A preset names many frameworks, of which a project has few. What it does not find there is no mistake. */
export function isInPreset({ source: { fileName } }: Place): boolean {
  return fileName.startsWith(OWN) || fileName.includes("/node_modules/aspect-weaver/presets/");
}
