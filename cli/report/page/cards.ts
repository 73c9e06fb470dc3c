// A card for each file, and in it a mark for each advised join point, in the order of the source.
import type { ReportData, ReportFile } from "./data.js";
import { count, element, fill, stripesOf, withAttributes } from "./elements.js";
import type { Filter, MapMark } from "./marks.js";

/** A card with more marks takes the whole width. */
const MOST_IN_A_COLUMN = 400;

export function folderSection(
  folder: string,
  files: readonly ReportFile[],
  buttonsIn: (file: ReportFile) => HTMLElement[],
): HTMLElement {
  const cards = files.filter(({ joinPoints }) => joinPoints.length > 0).map((file) => card(file, buttonsIn(file)));
  const idle = files.filter(({ joinPoints }) => joinPoints.length === 0).map((file) => element("li", nameOf(file)));
  return element(
    "section.folder",
    element("h2", folder || "./"),
    fill(element("div.cards"), cards),
    withAttributes(fill(element("ul.idle"), idle), { "aria-label": "Files with no advice" }),
  );
}

function card(file: ReportFile, buttons: readonly HTMLElement[]): HTMLElement {
  const heading = element("h3", element("span.name", nameOf(file)), element("span.total", String(buttons.length)));
  heading.title = `${file.path}: ${count(buttons.length, "join point")}`;
  const made = element("article.card", heading, fill(element("div.marks"), buttons));
  made.classList.toggle("wide", buttons.length > MOST_IN_A_COLUMN);
  return made;
}

export function markButton(mark: MapMark, filter: Filter, isNamed: boolean, report: ReportData): HTMLElement {
  const coloured = mark.aspects.filter((aspect) => filter.aspects.size === 0 || filter.aspects.has(aspect));
  const button = element("button.mark", ...(isNamed ? markLabel(mark) : []));
  button.style.setProperty("--stripes", stripesOf(coloured));
  if (isNamed) button.style.setProperty("--bands", String(coloured.length));
  const names = mark.aspects.map((aspect) => report.aspects[aspect]).join(", ");
  const description = `${mark.label}, line ${mark.line}: ${names}`;
  return withAttributes(button, { tabindex: "-1", title: description, "aria-label": description });
}

/** The card names the file, so a type of the same name goes without saying. */
function markLabel({ label, line, file }: MapMark): HTMLElement[] {
  const letters = (name: string): string => name.toLowerCase().replace(/[.\s_-]/g, "");
  const [type = ""] = label.split(".");
  const isFileName = letters(nameOf(file).replace(/\.\w+$/, "")) === letters(type);
  return [element("span.line", String(line)), element("span.name", isFileName ? label.slice(type.length + 1) : label)];
}

function nameOf({ path }: ReportFile): string {
  return path.slice(path.lastIndexOf("/") + 1);
}
