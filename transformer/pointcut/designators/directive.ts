// `directive("use server")`
import { printQuoted } from "../syntax/print.js";
import type { Designator } from "./designator.js";
import { type HandedOver, handedOver } from "./forms.js";

export const directive: Designator<HandedOver & { readonly text: string }> = {
  ...handedOver("neither its body nor a file that exports it starts with that directive"),
  parse: (scanner) => ({
    text: scanner.takeQuoted() ?? scanner.expected("a text in quotes, as in directive('use server')"),
  }),
  print: ({ text }) => printQuoted(text),
  resolve: ({ text }) => ({ handover: { as: "directive", text } }),
};
