// Tells what `init` has done to each file, or would do.
import { type Drafts, readSource } from "../../setup/drafts.js";
import { formatDiff } from "../diff.js";
import { type Line, styled, type Terminal } from "../terminal.js";

export interface Change {
  readonly fileName: string;
  readonly description: string;
}

/** To be called before the drafts are saved. A dry run shows the text too. */
export function formatChanges(drafts: Drafts, changes: readonly Change[], isDry: boolean, terminal: Terminal): Line[] {
  if (drafts.edited.size === 0) return ["Nothing was changed."];
  const [created, changed] = isDry ? ["Would create", "Would change"] : ["Created", "Changed"];
  return [...drafts.edited].flatMap(([fileName, text]) => {
    const name = terminal.relative(fileName);
    const old = readSource(fileName);
    const descriptions = changes.filter((change) => change.fileName === fileName).map(({ description }) => description);
    const heading = old
      ? [...new Set(descriptions)].map((description) => [styled("green", changed), ` ${name}: ${description}`])
      : [[styled("green", created), ` ${name}`]];
    return isDry ? [...heading, ...formatDiff(old?.text ?? "", text), ""] : heading;
  });
}
