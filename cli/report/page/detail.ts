// One join point: its advice, nested as it runs, and its source.
import type { ChainLink, ReportData, ReportAdvice } from "./data.js";
import { element, fill, tinted, withAttributes } from "./elements.js";
import { highlight } from "./highlight.js";
import { adviceName, type MapMark } from "./marks.js";

const CONTEXT_LINES = 3;
const MOST_LINES = 400;
const BODIES = {
  execution: "the body",
  call: "the call",
  handler: "the catch block",
  get: "the read",
  set: "the write",
};

export function drawDetail(mark: MapMark | undefined, report: ReportData): HTMLElement[] {
  if (!mark) return [element("p.empty", "No join point is chosen.")];
  return [
    element("p.place", `${mark.file.path}:${mark.line}`),
    element("h2", mark.label),
    element("p.signature", mark.signature),
    element("h3", "Advice, in running order"),
    element("div.chain", chain(mark, report)),
    element("h3", "Source"),
    source(mark),
  ];
}

/** Each advice is a box around those further in. Its name stands above them or below, as it runs before or after. */
function chain(mark: MapMark, report: ReportData): HTMLElement {
  return mark.advice.reduceRight(
    (inner, advice, index) => {
      const step = adviceStep(advice, mark.chain[index], report);
      return tinted(element("div.layer", ...(advice.startsBeforeBody ? [step, inner] : [inner, step])), advice.aspect);
    },
    element("div.body", BODIES[mark.kind]),
  );
}

function adviceStep(advice: ReportAdvice, link: ChainLink | undefined, report: ReportData): HTMLElement {
  const [, condition, annotation] = link ?? [];
  const kind = advice.mode === "inline" ? advice.kind : `${advice.kind}, ${advice.mode}`;
  const step = element(
    "div.step",
    element("span.kind", kind),
    element("b.advice", adviceName(advice, report)),
    element("code.pointcut", annotation ?? advice.pointcut),
    ...(condition ? [element("code.condition", `if ${condition}`)] : []),
  );
  return withAttributes(step, { title: `${advice.statedAt}\n${advice.pointcut}` });
}

function source({ file, firstLine, lastLine }: MapMark): HTMLElement {
  const start = Math.max(firstLine - CONTEXT_LINES, 1);
  const end = Math.min(lastLine + CONTEXT_LINES, start + MOST_LINES);
  const rows = highlight(file.lines.slice(start - 1, end)).map((tokens, index) => {
    const line = start + index;
    const row = element("div.row", element("span.line", String(line)), fill(element("code"), tokens));
    row.classList.toggle("own", firstLine <= line && line <= lastLine);
    return row;
  });
  if (end < lastLine) rows.push(element("div.row", element("span.line", "…"), `to line ${lastLine}`));
  return withAttributes(element("div.source", fill(element("div"), rows)), {
    tabindex: "0",
    role: "group",
    "aria-label": "Source",
  });
}
