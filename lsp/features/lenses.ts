// Lenses, and the ways from a mark to its targets.
import { type CodeLens, type Connection, Location, type Position } from "vscode-languageserver";
import { printable } from "../../transformer/diagnostics/printable.js";
import { oneLine } from "../../cli/lines.js";
import { count } from "../../cli/terminal.js";
import { fileNameOf, type Locate, touch } from "../documents.js";
import type { Mark } from "../plans/marks.js";
import type { ShownMark } from "../workspace.js";

/** Its arguments are those of VS Code's `editor.action.showReferences`: a URI, a position, and locations. */
export const SHOW = "aspect-weaver.show";

/** Of more choices than this, a message lists the first. */
const MAX_CHOICES = 20;

export function titleOf({ kind, targets }: Mark): string {
  if (kind === "pointcut") return count(targets.length, "join point");
  const chain = printable(oneLine(targets.map(({ label }) => label).join(" → ")));
  return kind === "execution" ? chain : `${kind}: ${chain}`;
}

export function locationsOf({ targets }: Mark, locate: Locate): Location[] {
  return targets.map(({ place }) => locate(place));
}

/** It is complete, since not every client asks to resolve a lens. */
export function lensOf(mark: ShownMark, locate: Locate): CodeLens {
  const { uri, range } = mark.location;
  return {
    range: range.start.line === range.end.line ? range : { start: range.start, end: range.start },
    command: { title: titleOf(mark), command: SHOW, arguments: [uri, range.start, locationsOf(mark, locate)] },
  };
}

export function marksAt(marks: readonly ShownMark[], position: Position): ShownMark[] {
  return marks.filter(({ location }) => touch(location.range, { start: position, end: position }));
}

/** Runs a lens's command for a client that has none of its own. One that cannot be sent to a place is told of it. */
export async function show(args: readonly unknown[], { window }: Connection, canShow: boolean): Promise<Location[]> {
  const locations = [args[2]].flat().filter(Location.is);
  const choices = locations.slice(0, MAX_CHOICES).map((location) => ({ title: nameOf(location), location }));
  const lead = choices.length < locations.length ? `The first ${choices.length} of ${locations.length}` : "Go to";
  if (choices.length === 0) return locations;
  if (!canShow) {
    void window.showInformationMessage(`${lead}: ${choices.map(({ title }) => title).join(", ")}`);
    return locations;
  }
  const picked = choices.length === 1 ? choices[0] : await window.showInformationMessage(`${lead}:`, ...choices);
  // A client need give back no more than the title.
  const { location } = choices.find(({ title }) => title === picked?.title) ?? {};
  if (location) await window.showDocument({ uri: location.uri, selection: location.range, takeFocus: true });
  return locations;
}

/** `shop/orders.ts:12:3` */
function nameOf({ uri, range: { start } }: Location): string {
  const name = (fileNameOf(uri) ?? uri).split("/").slice(-2).join("/");
  return printable(`${name}:${start.line + 1}:${start.character + 1}`);
}
