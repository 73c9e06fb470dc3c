import { Arguments } from "../../setup/command-line.js";
import type { Tool } from "../../setup/tool.js";
import { examineEntry, examineRegister, NODE_VALUED } from "../node/setup.js";

const VALUED = `${NODE_VALUED} --tsconfig --include --exclude --ignore`;

export const tsx: Tool = {
  programs: ["tsx"],
  examine(command, context) {
    const [first, ...rest] = Arguments.leading(command.args, VALUED).operands;
    const watch = first?.value === "watch" ? first : undefined;
    const args = Arguments.leading(watch ? rest : command.args, VALUED);
    const findings = examineEntry(
      args.operands[0],
      examineRegister(command, args, "--import", context, watch),
      command,
      context,
    );
    return context.givenAspects(findings, command, args.value("--tsconfig") ?? command.env.TSX_TSCONFIG_PATH);
  },
};
