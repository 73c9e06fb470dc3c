// `exportedfrom("glob", GET, POST)`
import { checkedGlob } from "../../glob.js";
import { printQuoted } from "../syntax/print.js";
import { matchesWord } from "../wildcards.js";
import type { Designator } from "./designator.js";
import { type HandedOver, handedOver } from "./forms.js";

export interface OfExports extends HandedOver {
  readonly glob: string;
  readonly names: readonly string[];
}

export const exportedfrom: Designator<OfExports> = {
  ...handedOver("no such file exports it under such a name"),
  parse(scanner) {
    const glob = scanner.takeQuoted() ?? scanner.expected("a glob in quotes, as in exportedfrom('src/**', GET)");
    const names: string[] = [];
    scanner.expect(",", "and the name of an export, or '*'");
    do names.push(scanner.take() ?? scanner.expected("the name of an export"));
    while (scanner.takes(","));
    return { glob, names };
  },
  print: ({ glob, names }) => [printQuoted(glob), ...names].join(", "),
  resolve: ({ glob, names, place }, { folder }) => ({
    handover: {
      as: "export",
      isFrom: checkedGlob(glob, folder, place),
      isNamed: (name) => names.some((pattern) => matchesWord(pattern, name)),
    },
  }),
};
