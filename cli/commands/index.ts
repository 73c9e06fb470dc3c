import { createRequire } from "node:module";
import type { build } from "./build.js";
import type { doctor } from "./doctor.js";
import type { init } from "./init.js";
import type { list } from "./list.js";
import type { lsp } from "./lsp.js";
import type { match } from "./match.js";
import type { nest } from "./nest.js";
import type { report } from "./report.js";
import type { show } from "./show.js";
import type { weave } from "./weave.js";
import type { why } from "./why.js";

interface Commands {
  build: typeof build;
  doctor: typeof doctor;
  init: typeof init;
  list: typeof list;
  lsp: typeof lsp;
  match: typeof match;
  nest: typeof nest;
  report: typeof report;
  show: typeof show;
  weave: typeof weave;
  why: typeof why;
}

/** A run loads the one command that it needs, which spares it a tenth of a second. */
export function load<Name extends keyof Commands>(name: Name): Commands[Name] {
  return (createRequire(__filename)(`./${name}.js`) as Commands)[name];
}
