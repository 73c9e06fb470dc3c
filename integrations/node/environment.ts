// Which project a Node process runs, and what else in it compiles TypeScript.
import path from "node:path";
import { isAtLeast, requiredPackage } from "../../transformer/package-json.js";
import { Symbol } from "../../transformer/program/compiler-api/checker.js";
import type { HostOptions, TARGETS } from "../../project/plans/targets.js";
import { wovenFolderOf } from "../../project/plans/woven-files.js";

export interface NodeEnvironment {
  readonly folder: string;
  readonly options: HostOptions;
  readonly host: keyof typeof TARGETS & ("tsx" | "tsNode" | "node");
  /** ts-node's loader for ES modules is there, and checks their types. */
  readonly checksModules: boolean;
}

/** One of its modules by name or by path, or one of its programs. A project's folder may have "ts-node" in its name. */
const TS_NODE =
  /(?:^|[\s="'])ts-node\/(?:register|esm)\b|node_modules[\\/]ts-node(?:-dev)?[\\/]|[\\/]\.?bin[\\/]ts-node[\w-]*(?:\s|$)/;

export function findEnvironment(): NodeEnvironment {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(" ");
  const hasTsx = /(?:^|[\s="])tsx(?:\/esm|\/cjs)?(?:[\s"]|$)|[\\/]tsx[\\/]dist[\\/]/.test(flags);
  const hasTsNode = TS_NODE.test([flags, ...process.argv.slice(1)].join(" ")) || !!tsNode();
  const host = hasTsx ? "tsx" : hasTsNode ? "tsNode" : "node";
  return { ...findProject(), host, checksModules: /\bts-node[\\/]esm\b/.test(flags) };
}

/** The project of the current folder, or else that of the entry. */
export function findProject(): Pick<NodeEnvironment, "folder" | "options"> {
  const { ASPECT_WEAVER_TSCONFIG, TSX_TSCONFIG_PATH, TS_NODE_PROJECT } = process.env;
  const tsconfig = ASPECT_WEAVER_TSCONFIG || TSX_TSCONFIG_PATH || TS_NODE_PROJECT || tsNode()?.configFilePath;
  const here = process.cwd();
  if (tsconfig) return { folder: here, options: { tsconfig } };
  return { folder: wovenFolderOf(here) ?? wovenFolderOf(path.dirname(process.argv[1] ?? "")) ?? here, options: {} };
}

/** Once it has been registered. */
export function tsNode(): { readonly configFilePath?: string } | undefined {
  return Reflect.get(process, Symbol.for("ts-node.register.instance")) as object | undefined;
}

/** Whether to use `registerHooks`. Earlier versions of Node mix it badly with other hooks, and those of tsx have others. */
export function suitsHooksInThread({ host, folder }: NodeEnvironment): boolean {
  const { node } = process.versions;
  const first = { 22: "22.22.3", 24: "24.11.1" }[parseInt(node)] ?? "25.1";
  return (
    isAtLeast(node, first) && (host !== "tsx" || isAtLeast(requiredPackage("tsx", folder)?.version ?? "0", "4.22"))
  );
}
