import { parseArgs } from "node:util";
import { PROJECTS, VARIANTS } from "./builds/projects.mjs";
import { CASES } from "./calls/cases.mjs";
import { CONTENDERS } from "./calls/contenders/index.mjs";
import { BenchError, FORMATS } from "./project.mjs";
import { CONCERNS } from "./ready-made/concerns.mjs";

const FILTERS = {
  aspect: CONCERNS,
  case: CASES,
  contender: CONTENDERS,
  format: FORMATS,
  project: PROJECTS,
  variant: VARIANTS,
};

const namesOf = (items) => items.map(({ name }) => name).join(", ");

export const USAGE = `Usage: npm run bench -- [calls] [aspects] [load] [transactions] [flows] [fields] [build] [native] [starts] [size] [memory] [editor] [options]

Runs the parts that are named, or all of them. A filter takes a list with commas.

  --quick          One short repeat, in CommonJS, of the small projects: a check, not a measurement
  --repeats <n>    How often each figure is measured
  --keep           Leave the projects in bench/build/kept, to read or to run again
  --profile        Like --keep, with a <variant>.cpuprofile of each build or aspect. Profiling slows them

Filters for calls
  --case           ${namesOf(CASES)}
  --contender      ${namesOf(CONTENDERS)}
  --format         ${namesOf(FORMATS)}

Filter for aspects
  --aspect         ${namesOf(CONCERNS)}

Filters for build and native
  --project        ${namesOf(PROJECTS)}
  --variant        ${namesOf(VARIANTS)}`;

export function readOptions(args, parts) {
  const { values, positionals } = parse(args);
  refuseUnknown("part", positionals, parts);
  const select = (filter) => selected(filter, values[filter], values.quick);
  return {
    parts: positionals.length > 0 ? positionals : parts,
    help: values.help,
    quick: values.quick,
    keep: values.keep || values.profile,
    profile: values.profile,
    repeats: readRepeats(values),
    concerns: select("aspect"),
    cases: select("case"),
    contenders: select("contender"),
    formats: select("format"),
    projects: select("project"),
    variants: select("variant"),
  };
}

function parse(args) {
  const flag = { type: "boolean" };
  const filters = Object.keys(FILTERS).map((name) => [name, { type: "string", multiple: true }]);
  const options = {
    help: flag,
    quick: flag,
    keep: flag,
    profile: flag,
    repeats: { type: "string" },
    ...Object.fromEntries(filters),
  };
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new BenchError(`${error.message}\n\n${USAGE}`);
  }
}

/** Undefined leaves the number to each part. */
function readRepeats({ repeats, quick }) {
  if (repeats === undefined) return quick ? 1 : undefined;
  if (!/^[1-9]\d*$/.test(repeats)) throw new BenchError(`--repeats takes a whole number from 1 up, not "${repeats}".`);
  return Number(repeats);
}

function selected(filter, lists, quick) {
  const items = FILTERS[filter];
  if (!lists) return items.filter(({ fullRunOnly }) => !(quick && fullRunOnly));
  const wanted = lists.flatMap((list) => list.split(","));
  const known = items.map(({ name }) => name);
  refuseUnknown(filter, wanted, known);
  return items.filter(({ name }) => wanted.includes(name));
}

function refuseUnknown(what, wanted, known) {
  const unknown = wanted.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new BenchError(`There is no ${what} "${unknown}". Choose from: ${known.join(", ")}.`);
}
