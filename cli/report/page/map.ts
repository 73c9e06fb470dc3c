// The map: a card for each file, and in it a mark for each advised join point, in the order of the source.
import { stripesOf } from "./colours.js";
import type { Report, ReportFile } from "./data.js";
import { count, element, fill, withAttributes } from "./elements.js";
import { type Filter, type Mark, passes } from "./marks.js";

/** Beyond this many, marks are tiles without names, so that a large project fits on a few screens. */
const MOST_NAMED = 400;

export class FileMap {
  readonly root = withAttributes(element("main.map"), { "aria-label": "Map of the files" });
  private shown: readonly Mark[] = [];
  private buttons = new Map<Mark, HTMLElement>();
  private current: Mark | undefined;

  constructor(
    private readonly report: Report,
    private readonly marks: readonly Mark[],
    private readonly onSelect: (mark: Mark | undefined) => void,
  ) {
    this.root.addEventListener("click", ({ target }) => {
      const clicked = this.shown.find((mark) => this.buttons.get(mark)?.contains(target as Node));
      if (clicked) this.select(clicked);
    });
    this.root.addEventListener("keydown", (event) => this.move(event));
  }

  /** Gives the number of join points that pass. */
  draw(filter: Filter): number {
    const passing = this.marks.filter((mark) => passes(mark, filter));
    const byFile = grouped(passing, ({ file }) => file);
    const isNamed = passing.length <= MOST_NAMED;
    const files = this.report.files.filter((file) => byFile.has(file) || showsIdle(file, filter));
    const folders = byFolder(files);

    this.shown = folders.flatMap(([, inFolder]) => inFolder).flatMap((file) => byFile.get(file) ?? []);
    this.buttons = new Map(this.shown.map((mark) => [mark, this.button(mark, filter, isNamed)]));
    const buttonsIn = (file: ReportFile): HTMLElement[] =>
      (byFile.get(file) ?? []).flatMap((mark) => this.buttons.get(mark) ?? []);
    const sections = folders.map(([folder, inFolder]) => folderSection(folder, inFolder, buttonsIn));
    const nothing = this.marks.length === 0 ? "Nothing is woven." : "No join point passes the filters.";
    fill(this.root, passing.length === 0 ? [element("p.empty", nothing), ...sections] : sections);
    this.root.classList.toggle("tiled", !isNamed);
    this.select(this.current && this.buttons.has(this.current) ? this.current : this.shown[0]);
    return passing.length;
  }

  focus(): void {
    if (this.current) this.buttons.get(this.current)?.focus();
  }

  /** The map is one stop for the Tab key: its current mark. */
  private select(mark: Mark | undefined): void {
    const flag = (isCurrent: boolean): void => {
      const button = this.current && this.buttons.get(this.current);
      if (button) withAttributes(button, { tabindex: isCurrent ? "0" : "-1", "aria-current": String(isCurrent) });
    };
    flag(false);
    this.current = mark;
    flag(true);
    this.onSelect(mark);
  }

  private move(event: KeyboardEvent): void {
    if (!this.current || event.altKey || event.ctrlKey || event.metaKey) return;
    const next = destination(event.key, this.shown, this.current);
    if (!next) return;
    event.preventDefault();
    this.select(next);
    this.focus();
  }

  private button(mark: Mark, filter: Filter, isNamed: boolean): HTMLElement {
    const aspects = mark.aspects.filter((aspect) => filter.aspects.size === 0 || filter.aspects.has(aspect));
    const names = mark.aspects.map((aspect) => this.report.aspects[aspect]).join(", ");
    const button = element("button.mark", ...(isNamed ? markLabel(mark) : []));
    button.style.setProperty("--stripes", stripesOf(aspects));
    if (isNamed) button.style.setProperty("--bands", String(aspects.length));
    const description = `${mark.label}, line ${mark.line}: ${names}`;
    return withAttributes(button, { tabindex: "-1", title: description, "aria-label": description });
  }
}

/** Those with advice come first. */
function byFolder(files: readonly ReportFile[]): [folder: string, files: ReportFile[]][] {
  const isIdle = (inFolder: readonly ReportFile[]): boolean =>
    inFolder.every(({ joinPoints }) => joinPoints.length === 0);
  return [...grouped(files, ({ path }) => path.slice(0, path.lastIndexOf("/") + 1))].sort(
    ([left, inLeft], [right, inRight]) => Number(isIdle(inLeft)) - Number(isIdle(inRight)) || (left < right ? -1 : 1),
  );
}

/** A file with no advice is on the map too, for what is missing matters as much as what is there. */
function showsIdle({ path, joinPoints }: ReportFile, { aspects, words }: Filter): boolean {
  return joinPoints.length === 0 && aspects.size === 0 && words.every((word) => path.toLowerCase().includes(word));
}

/** The card names the file, so a type of the same name goes without saying. */
function markLabel({ label, line, file }: Mark): HTMLElement[] {
  const [type = ""] = label.split(".");
  const isFileName =
    nameOf(file)
      .toLowerCase()
      .replace(/\.\w+$|\W/g, "") === type.toLowerCase().replace(/\W/g, "");
  return [element("span.line", String(line)), element("span.name", isFileName ? label.slice(type.length + 1) : label)];
}

function folderSection(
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
  made.classList.toggle("wide", buttons.length > MOST_NAMED);
  return made;
}

function destination(key: string, shown: readonly Mark[], current: Mark): Mark | undefined {
  const index = shown.indexOf(current);
  const firstIn = (mark: Mark | undefined): number => shown.findIndex(({ file }) => file === mark?.file);
  switch (key) {
    case "ArrowDown":
    case "ArrowRight":
      return shown[index + 1] ?? current;
    case "ArrowUp":
    case "ArrowLeft":
      return shown[index - 1] ?? current;
    case "PageDown":
      return shown.slice(index).find(({ file }) => file !== current.file) ?? current;
    case "PageUp":
      return shown[firstIn(shown[firstIn(current) - 1])] ?? shown[0];
    case "Home":
      return shown[0];
    case "End":
      return shown.at(-1);
    default:
      return undefined;
  }
}

function nameOf({ path }: ReportFile): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function grouped<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
