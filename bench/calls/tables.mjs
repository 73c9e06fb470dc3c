import { PEER_VERSIONS } from "../install.mjs";
import { atLeast, atMost, figure, paragraphs, table } from "../report.mjs";
import { decorator } from "./contenders/decorator.mjs";
import { hand } from "./contenders/hand.mjs";
import { woven } from "./contenders/woven.mjs";
import { ASPECTS, METHOD_COUNT } from "./workload.mjs";

export function reportCalls(runs, repeats) {
  const [{ contenders }] = runs;
  const libraries = contenders.flatMap(({ library }) => (library ? `${library} ${PEER_VERSIONS[library]}` : []));
  return paragraphs(
    "## Per call",
    [
      `Each process runs one contender, with ${METHOD_COUNT} advised methods and ${ASPECTS.length} aspects.`,
      `Node has its default flags. A figure is the median of such processes (${repeats} of each), each at its best.`,
      "The timed calls succeed. The contenders' checksums agree, over these calls and over failing ones.",
      ...(libraries.length > 0 ? [`The libraries, one process each: ${libraries.join(", ")}.`] : []),
    ].join("\n"),
    ...runs.flatMap(({ format, contenders, rows }) => [
      `### ${format.title}`,
      contenders.includes(woven) &&
        table(
          ["Case", "Time against by hand", "Speed against a decorator", "Speed against the fastest library"],
          rows.map(ratioRow),
        ),
      "Nanoseconds per call:",
      table(
        ["Case", ...contenders.map(({ title }) => title)],
        rows.map((row) => [row.benchCase.name, ...contenders.map((contender) => timeCell(row, contender))]),
      ),
    ]),
    runs[0].rows.some(({ benchCase }) => contenders.some((contender) => usesPair(contender, benchCase))) &&
      "† The library has no `proceed`: one advice before the call and one after it stand in for `around`.",
  );
}

function ratioRow({ benchCase: { name, target }, nanoseconds }) {
  const ours = nanoseconds.get(woven);
  const [fastest] = [...nanoseconds].filter(([{ library }]) => library).sort(([, left], [, right]) => left - right);
  return [
    name,
    nanoseconds.has(hand) ? atMost(ours / nanoseconds.get(hand), target?.ofHand) : "not measured",
    nanoseconds.has(decorator) ? atLeast(nanoseconds.get(decorator) / ours, target?.overDecorator) : "not measured",
    fastest ? `${atLeast(fastest[1] / ours, target?.overLibrary)}, ${fastest[0].title}` : "not measured",
  ];
}

function timeCell({ benchCase, nanoseconds }, contender) {
  if (!nanoseconds.has(contender)) return "cannot express";
  return figure(nanoseconds.get(contender)) + (usesPair(contender, benchCase) ? " †" : "");
}

const usesPair = ({ lacksProceed }, { advice }) => lacksProceed && advice.some(({ kind }) => kind === "around");
