// The projects of an Nx workspace and their targets, read from its files. Nx itself is never run.
import type { SourceText } from "../../transformer/diagnostics/problem.js";
import { memoizeWeakly } from "../../transformer/memo.js";
import { folderOf, foldersFrom, resolvePath } from "../../transformer/paths.js";
import { configNames } from "../../setup/config-file.js";
import { nodeIn, valueIn } from "../../setup/json.js";
import type { ScriptContext } from "../../setup/script-context.js";

export interface NxProject {
  readonly name: string;
  readonly folder: string;
  /** Of the workspace. The paths in a target's options start there. */
  readonly root: string;
  /** A project.json, or a package.json. */
  readonly source: SourceText;
  /** The way to the project's settings in that file. */
  readonly path: readonly string[];
}

export type NxTarget =
  /** `path` leads to it in the project's file. */
  | { readonly kind: "written"; readonly path: readonly string[] }
  /** A plugin of Nx makes it for a tool whose config is in the project. */
  | { readonly kind: "inferred"; readonly command: string }
  /** A plugin of Nx makes it for a file that starts with `#!`. */
  | { readonly kind: "script"; readonly source: SourceText };

/** A plugin, the config that it looks for, the option that renames its target, the usual name, and the command. */
const INFERRED = [
  ["@nx/jest/plugin", "jest.config", "targetName", "test", "jest"],
  ["@nx/vitest", "vitest.config", "testTargetName", "test", "vitest"],
  ["@nx/vitest", "vite.config", "testTargetName", "test", "vitest"],
  ["@nx/vite/plugin", "vite.config", "buildTargetName", "build", "vite build"],
  ["@nx/vite/plugin", "vite.config", "devTargetName", "dev", "vite"],
  ["@nx/webpack/plugin", "webpack.config", "buildTargetName", "build", "webpack"],
  ["@nx/next/plugin", "next.config", "buildTargetName", "build", "next build"],
  ["@nx/next/plugin", "next.config", "devTargetName", "dev", "next dev"],
] as const;

export function nxRootOf(folder: string, context: ScriptContext): string | undefined {
  return foldersFrom(folder).find((one) => context.edits.has(resolvePath(one, "nx.json")));
}

export function projectIn(folder: string, root: string, context: ScriptContext): NxProject | undefined {
  const [own, manifest] = [context.find(folder, ["project.json"]), context.manifestOf(folder)];
  const source = own ?? (folder !== root || nodeIn(manifest, "nx") ? manifest : undefined);
  const path = own ? [] : ["nx"];
  const name = valueIn(source, ...path, "name") ?? valueIn(manifest, "name") ?? folder.replace(/.*\//, "");
  return source && { name: String(name), folder, root, source, path };
}

const foldersOfProjects = memoizeWeakly((_: ScriptContext) => new Map<string, string[]>());

export function projectsUnder(root: string, context: ScriptContext): NxProject[] {
  const known = foldersOfProjects(context);
  if (!known.has(root)) {
    const files = context.ts.sys.readDirectory(
      root,
      [".json"],
      ["**/dist", "tmp"],
      ["**/project.json", "**/package.json"],
    );
    known.set(root, [...new Set(files.map(folderOf))]);
  }
  return (known.get(root) ?? []).flatMap((folder) => projectIn(folder, root, context) ?? []);
}

/** One that is written with no executor and no command only adds options to an inferred one. */
export function targetsOf(project: NxProject, context: ScriptContext): Map<string, NxTarget> {
  const { folder, root, source } = project;
  const listed = [valueIn(context.find(root, ["nx.json"]), "plugins") ?? []].flat();
  const plugins = new Map(
    listed.map((entry) => {
      const { plugin = entry, options = {} } = Object(entry) as { plugin?: string; options?: Record<string, unknown> };
      return [plugin, options];
    }),
  );
  const targets = new Map<string, NxTarget>();
  for (const [plugin, config, option, usual, command] of INFERRED) {
    const name = plugins.get(plugin)?.[option] ?? usual;
    if (plugins.has(plugin) && context.find(folder, configNames(config, "ts mts cts js mjs cjs")))
      targets.set(typeof name === "string" ? name : usual, { kind: "inferred", command });
  }
  const main = plugins.has("@nx/js/tsx") ? context.find(folder, ["src/main.ts"]) : undefined;
  if (main && /^#!.*\btsx\b/.test(main.text))
    targets.set(/@nx-target-name:\s*(\S+)/.exec(main.text)?.[1] ?? "main", { kind: "script", source: main });

  for (const name of Object.keys(valueIn(source, ...project.path, "targets") ?? {})) {
    const path = [...project.path, "targets", name];
    if (["executor", "command"].some((key) => nodeIn(source, ...path, key)))
      targets.set(name, { kind: "written", path });
  }
  return targets;
}
