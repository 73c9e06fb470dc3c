// The pieces of the Markdown report.
import { createRequire } from "node:module";
import os from "node:os";

const require = createRequire(import.meta.url);

export const progress = (text) => console.error(`… ${text}`);

export const paragraphs = (...blocks) => blocks.filter(Boolean).join("\n\n");

export function table(head, rows) {
  const widths = head.map((_, column) => Math.max(3, ...[head, ...rows].map((row) => row[column].length)));
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  return [head, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n");
}

export const figure = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });

export const count = (value) => Math.round(value).toLocaleString("en-US");

export const seconds = (ms) => `${(ms / 1000).toFixed(2)} s`;

export const times = (ratio) => `${ratio < 10 ? ratio.toFixed(2) : figure(ratio)}x`;

export const verdict = (isMet) => (isMet ? "met" : "**missed**");

/** A ratio, with its upper bound if it has one. */
export function atMost(ratio, bound) {
  return bound ? `${times(ratio)} (≤ ${bound}x: ${verdict(ratio <= bound)})` : times(ratio);
}

export function atLeast(ratio, bound) {
  return bound ? `${times(ratio)} (≥ ${bound}x: ${verdict(ratio >= bound)})` : times(ratio);
}

export function describeMachine({ quick }) {
  const versionOf = (name) => require(`../node_modules/${name}/package.json`).version;
  const memory = Math.round(os.totalmem() / 2 ** 30);
  return paragraphs(
    "## Machine",
    table(
      ["Part", "Used"],
      [
        ["Hardware", `${os.cpus()[0]?.model.trim()}, ${os.availableParallelism()} cores, ${memory} GiB`],
        ["System", `${os.type()} ${os.arch()}, with a load average of ${os.loadavg()[0].toFixed(1)} at the start`],
        ["Node", `${process.versions.node} (V8 ${process.versions.v8})`],
        [
          "Compiler",
          `TypeScript ${versionOf("typescript")} and ${versionOf("typescript-native")}, ts-patch ${versionOf("ts-patch")}`,
        ],
      ],
    ),
    quick && "This was a quick run: its figures are rough.",
  );
}
