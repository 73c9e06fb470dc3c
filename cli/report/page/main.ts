// The script of the report. This folder runs in the browser, and can import nothing from outside it.
import type { ReportData } from "./data.js";
import { drawDetail } from "./detail.js";
import { count, element, withAttributes } from "./elements.js";
import { createSidebar } from "./filters.js";
import { FileMap } from "./map.js";
import { type Filter, marksOf } from "./marks.js";

const report = JSON.parse(document.getElementById("report")?.textContent ?? "") as ReportData;
const marks = marksOf(report);

const status = withAttributes(element("p.status"), { role: "status" });
const detail = withAttributes(element("section.detail"), { "aria-label": "Join point", tabindex: "-1" });
const map = new FileMap(report, marks, (mark) => detail.replaceChildren(...drawDetail(mark, report)));
const sidebar = createSidebar(report, marks, draw);

function draw(filter: Filter): void {
  const shown = map.draw(filter);
  const advised = report.files.filter(({ joinPoints }) => joinPoints.length > 0).length;
  const all = count(marks.length, "join point");
  status.textContent =
    shown === marks.length
      ? `${all} advised, in ${advised.toLocaleString("en")} of ${count(report.files.length, "file")}`
      : `${shown.toLocaleString("en")} of ${all}`;
}

function header(): HTMLElement {
  const fails = report.problems.some(({ severity }) => severity === "error");
  const warning = fails ? [element("p.fails", "The build fails, so none of this is woven yet")] : [];
  return element("header", element("h1", "Aspects in ", element("b", report.title)), ...profiles(), ...warning, status);
}

function profiles(): HTMLElement[] {
  if (!report.profiles) return [];
  const { active, off } = report.profiles;
  return [element("p", `Profiles: ${active.join(", ") || "none"}${off.length > 0 ? `. Off: ${off.join(", ")}` : ""}`)];
}

/** Where a key sends the focus, if it is one that leads from one part of the page to another. */
function focusFor({ key, target, ctrlKey, metaKey }: KeyboardEvent): { focus(): void } | undefined {
  if (ctrlKey || metaKey) return undefined;
  if (target === sidebar.search) return key === "Enter" || key === "ArrowDown" ? map : undefined;
  if (key === "/") return sidebar.search;
  if (key === "Escape") return map;
  return key === "Enter" && map.root.contains(target as Node) ? detail : undefined;
}

document.addEventListener("keydown", (event) => {
  const next = focusFor(event);
  if (!next) return;
  event.preventDefault();
  next.focus();
});

document.title = `Aspects in ${report.title}`;
draw({ aspects: new Set(), words: [] });
document.body.append(header(), sidebar.root, map.root, detail);
