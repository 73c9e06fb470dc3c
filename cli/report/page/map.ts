// The map: which marks it shows, and which of them is chosen.
import { folderSection, markButton } from "./cards.js";
import type { ReportData, ReportFile } from "./data.js";
import { element, fill, withAttributes } from "./elements.js";
import { type Filter, type MapMark, passes } from "./marks.js";

/** Beyond this many, marks are tiles without names, so that a large project fits on a few screens. */
const MOST_NAMED = 400;

export class FileMap {
  readonly root = withAttributes(element("main.map"), { "aria-label": "Map of the files" });
  private shown: readonly MapMark[] = [];
  private readonly buttons = new Map<MapMark, HTMLElement>();
  private look = "";
  private current: { readonly mark: MapMark; readonly button: HTMLElement } | undefined;

  constructor(
    private readonly report: ReportData,
    private readonly marks: readonly MapMark[],
    private readonly onSelect: (mark: MapMark | undefined) => void,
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
    this.makeButtons(filter, isNamed);
    const buttonsIn = (file: ReportFile): HTMLElement[] =>
      (byFile.get(file) ?? []).flatMap((mark) => this.buttons.get(mark) ?? []);
    const sections = folders.map(([folder, inFolder]) => folderSection(folder, inFolder, buttonsIn));
    const nothing = this.marks.length === 0 ? "Nothing is woven." : "No join point passes the filters.";
    fill(this.root, passing.length === 0 ? [element("p.empty", nothing), ...sections] : sections);
    this.root.classList.toggle("tiled", !isNamed);
    this.select(this.shown.find((mark) => mark === this.current?.mark) ?? this.shown[0]);
    return passing.length;
  }

  focus(): void {
    this.current?.button.focus();
  }

  /** The map is one stop for the Tab key: its current mark. */
  private select(mark: MapMark | undefined): void {
    if (this.current) withAttributes(this.current.button, { tabindex: "-1", "aria-current": "false" });
    const button = mark && this.buttons.get(mark);
    this.current = button && { mark, button: withAttributes(button, { tabindex: "0", "aria-current": "true" }) };
    this.onSelect(mark);
  }

  /** Making the buttons is most of the work of drawing, so they are kept while only the text changes. */
  private makeButtons(filter: Filter, isNamed: boolean): void {
    const look = [isNamed, ...filter.aspects].join();
    if (look !== this.look) this.buttons.clear();
    this.look = look;
    for (const mark of this.shown) {
      if (!this.buttons.has(mark)) this.buttons.set(mark, markButton(mark, filter, isNamed, this.report));
    }
  }

  private move(event: KeyboardEvent): void {
    if (!this.current || event.altKey || event.ctrlKey || event.metaKey) return;
    const next = destination(event.key, this.shown, this.current.mark);
    if (!next) return;
    event.preventDefault();
    this.select(next);
    this.focus();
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

function destination(key: string, shown: readonly MapMark[], current: MapMark): MapMark | undefined {
  const index = shown.indexOf(current);
  const firstIn = (mark: MapMark | undefined): number => shown.findIndex(({ file }) => file === mark?.file);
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

function grouped<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
