import type * as TS from "typescript";
import type { ConfigFile } from "../../setup/config-file.js";
import { examineBuildCalls } from "../../setup/plugin-list.js";
import { building, type Tool, type ToolFinding, unwoven } from "../../setup/tool.js";
import { examineTranspiler } from "../transpilers/setup.js";

export const esbuild: Tool = {
  programs: ["esbuild"],
  // Only its API takes plugins.
  examine: (command, context) => examineTranspiler(command.name, command.args, command, context),
  examineCalls: examineEsbuildCalls,
};

function examineEsbuildCalls(file: ConfigFile): ToolFinding[] {
  const isBuild = (callee: TS.Expression): boolean =>
    /\b(?:build|buildSync|context)$/.test(callee.getText()) && file.moduleOf(callee) === "esbuild";
  const isSync = file.all(file.ts.isIdentifier).some(({ text }) => text === "buildSync");
  const needs = unwoven(`${file.name} calls buildSync(), which takes no plugins.`, "use build() in its place");
  return examineBuildCalls(file, "aspect-weaver/esbuild", isBuild).map((finding) =>
    isSync ? building(needs) : finding,
  );
}
