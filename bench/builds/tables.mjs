import { atMost, count, paragraphs, seconds, table } from "../report.mjs";

/** Ten times the classes may take this many times the weaver's own time. */
const GROWTH_TARGET = 12;

const milliseconds = (ms) => `${count(ms)} ms`;
const isPlain = ({ variant }) => variant.name === "plain";
const label = ({ project, variant }) => [project.title, variant.title];

export function reportBuilds(results) {
  const woven = results.filter((result) => !isPlain(result));
  return paragraphs(
    "## Build",
    [
      "Each build is a process of `tspc` that checks types and emits JavaScript. A figure is the median of builds run in turn.",
      "In the published sources, an advised function has a `before` and an `afterReturning` that read their join point.",
      "The generated projects have advice of all five kinds.",
    ].join("\n"),
    ratioTable(woven, results.filter(isPlain)),
    usageTable(results),
    ...(woven.length > 0 ? ownTime(woven) : []),
  );
}

function ratioTable(woven, plains) {
  const rows = woven.flatMap((result) => {
    const plain = plains.find(({ project }) => project === result.project);
    if (!plain) return [];
    const ratio = (key, bound) => atMost(result[key] / plain[key], bound);
    const { time, memory } = result.variant;
    return [[...label(result), ratio("wallMs", time), ratio("cpuMs"), ratio("peakKiB", memory)]];
  });
  return rows.length > 0 && table(["Project", "Advised", "Time against no plugin", "CPU time", "Peak memory"], rows);
}

function usageTable(results) {
  return table(
    ["Project", "Advised", "Lines", "Woven files", "Builds", "Time", "CPU time", "Peak memory"],
    results.map((result) => [
      ...label(result),
      ...[result.lines, result.wovenFiles, result.rounds].map(count),
      ...[result.wallMs, result.cpuMs].map(seconds),
      `${count(result.peakKiB / 1024)} MiB`,
    ]),
  );
}

function ownTime(woven) {
  return [
    "The weaver's own time is planning, with its questions to the checker, and weaving. Loading the plugin is apart.",
    table(
      ["Project", "Advised", "Own time", "Planning", "Weaving", "Loading"],
      woven.map((result) => [
        ...label(result),
        ...[result.ownMs, result.plan, result.weave, result.load].map(milliseconds),
      ]),
    ),
    growth(woven),
  ];
}

function growth(woven) {
  const [small, large] = woven.filter(({ project }) => project.classes);
  if (!large) return undefined;
  const ratio = atMost(large.ownMs / small.ownMs, GROWTH_TARGET);
  return `From ${small.project.title} to ${large.project.title}, the weaver's own time grows ${ratio}.`;
}
