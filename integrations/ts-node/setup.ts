import { weaverEntryOf } from "../../project/tsconfig.js";
import { Arguments } from "../../setup/arguments.js";
import { type Host, weaves } from "../../setup/host.js";
import { examineEntry, examineRegister } from "../node/setup-register.js";

const VALUED =
  "-r --require -P --project -C --compiler -O --compilerOptions --compiler-options -I --ignore -D --ignoreDiagnostics " +
  "--cwd --dir --scopeDir --transpiler -e --eval --watch --ignore-watch --debounce --interval";

export const tsNode: Host = {
  programs: ["ts-node", "ts-node-esm", "ts-node-script", "ts-node-transpile-only", "ts-node-dev", "tsnd"],
  examine(command, site) {
    const args = Arguments.leading(command.args, VALUED);
    const [project] = site.projectsAt(command.folder);
    const isPatched =
      args.value("-C --compiler") === "ts-patch/compiler" &&
      !args.has("-P --project --swc") &&
      project &&
      weaverEntryOf(project.options);
    const running = isPatched ? weaves("ts-node compiles with ts-patch.") : examineRegister(command, args, "-r");
    const findings = examineEntry(args.operands[0], running, command, site);
    return site.givenAspects(findings, command, args.value("-P --project") ?? command.env.TS_NODE_PROJECT);
  },
};
