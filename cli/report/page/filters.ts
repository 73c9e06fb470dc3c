// The side bar: the filters by text and by aspect, and what the weaver has to say.
import type { ReportData, ReportProblem } from "./data.js";
import { count, element, fill, tinted, withAttributes } from "./elements.js";
import { adviceName, type Filter, type MapMark } from "./marks.js";

export interface Sidebar {
  readonly root: HTMLElement;
  readonly search: HTMLInputElement;
}

export function createSidebar(
  report: ReportData,
  marks: readonly MapMark[],
  onChange: (filter: Filter) => void,
): Sidebar {
  const search = withAttributes(element("input.search"), {
    type: "search",
    placeholder: "Filter by text",
    "aria-label": "Filter by file, signature or advice",
    spellcheck: "false",
  }) as HTMLInputElement;
  const chosen = new Set<number>();
  const announce = (): void => onChange({ aspects: chosen, words: search.value.toLowerCase().match(/\S+/g) ?? [] });
  search.addEventListener("input", announce);

  const toggles = report.aspects.map((name, aspect) => {
    const toggle = aspectToggle(name, aspect, marks);
    toggle.addEventListener("click", () => {
      if (!chosen.delete(aspect)) chosen.add(aspect);
      toggle.setAttribute("aria-pressed", String(chosen.has(aspect)));
      announce();
    });
    return toggle;
  });
  const root = element(
    "aside.sidebar",
    search,
    ...section("Aspects, outermost first", "aspects", toggles),
    ...section("Advice that matches nothing", "unmatched", unmatched(report, marks)),
    ...section("Diagnostics", "problems", report.problems.map(problem)),
    keyHints(),
  );
  return { root: withAttributes(root, { "aria-label": "Filters" }), search };
}

function section(title: string, name: string, items: readonly HTMLElement[]): HTMLElement[] {
  return items.length === 0 ? [] : [element("h2", title), fill(element(`div.${name}`), items)];
}

function aspectToggle(name: string, aspect: number, marks: readonly MapMark[]): HTMLElement {
  const total = marks.filter(({ aspects }) => aspects.includes(aspect)).length;
  const toggle = element(
    "button.aspect",
    element("span.swatch"),
    element("span.name", name),
    element("span.total", total.toLocaleString("en")),
  );
  const label = `${name}, ${count(total, "join point")}`;
  return withAttributes(tinted(toggle, aspect), { "aria-pressed": "false", "aria-label": label, title: label });
}

function unmatched(report: ReportData, marks: readonly MapMark[]): HTMLElement[] {
  const applied = new Set(marks.flatMap(({ advice }) => advice));
  return report.advice
    .filter((advice) => !applied.has(advice))
    .map((advice) =>
      element("p.note.warning", element("b", adviceName(advice, report)), element("code", advice.pointcut)),
    );
}

function problem({ severity, message, at }: ReportProblem): HTMLElement {
  return element(`p.note.${severity}`, element("b", `${severity} ${at}`), message);
}

function keyHints(): HTMLElement {
  const hint = (keys: readonly string[], action: string): HTMLElement =>
    element("li", ...keys.map((key) => element("kbd", key)), ` ${action}`);
  return element(
    "ul.keys",
    hint(["/"], "filter"),
    hint(["↑", "↓"], "join points"),
    hint(["PgUp", "PgDn"], "files"),
    hint(["Enter"], "source"),
    hint(["Esc"], "back"),
  );
}
