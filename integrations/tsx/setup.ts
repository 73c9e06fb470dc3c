import { Arguments } from "../../setup/arguments.js";
import type { Host } from "../../setup/host.js";
import { examineEntry, examineRegister, NODE_VALUED } from "../node/setup-register.js";

const VALUED = `${NODE_VALUED} --tsconfig --include --exclude --ignore`;

export const tsx: Host = {
  programs: ["tsx"],
  examine(command, site) {
    const [first, ...rest] = Arguments.leading(command.args, VALUED).operands;
    const watch = first?.value === "watch" ? first : undefined;
    const args = Arguments.leading(watch ? rest : command.args, VALUED);
    const findings = examineEntry(args.operands[0], examineRegister(command, args, "--import", watch), command, site);
    return site.givenAspects(findings, command, args.value("--tsconfig") ?? command.env.TSX_TSCONFIG_PATH);
  },
};
