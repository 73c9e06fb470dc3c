import { weaverEntryOf } from "../../project/tsconfig.js";
import { Arguments } from "../../setup/command-line.js";
import { type Tool, weaves } from "../../setup/tool.js";
import { examineEntry, examineRegister } from "../node/setup.js";

const VALUED =
  "-r --require -P --project -C --compiler -O --compilerOptions --compiler-options -I --ignore -D --ignoreDiagnostics " +
  "--cwd --dir --scopeDir --transpiler -e --eval --watch --ignore-watch --debounce --interval";

export const tsNode: Tool = {
  programs: ["ts-node", "ts-node-esm", "ts-node-script", "ts-node-transpile-only", "ts-node-dev", "tsnd"],
  examine(command, context) {
    const args = Arguments.leading(command.args, VALUED);
    const [project] = context.projectsAt(command.folder);
    const isPatched =
      args.value("-C --compiler") === "ts-patch/compiler" &&
      !args.has("-P --project --swc") &&
      project &&
      weaverEntryOf(project.options);
    const running = isPatched
      ? weaves("ts-node compiles with ts-patch.")
      : examineRegister(command, args, "-r", context);
    const findings = examineEntry(args.operands[0], running, command, context);
    return context.givenAspects(findings, command, args.value("-P --project") ?? command.env.TS_NODE_PROJECT);
  },
};
