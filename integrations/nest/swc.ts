// Nest's SWC builder loads no plugins, and has SWC read each file by itself. So the weaver steps in between the two.
import fs from "node:fs";
import { createRequire } from "node:module";
import { resolvePath } from "../../transformer/paths.js";
import { Failure, type Warn } from "../../project/diagnostics.js";
import { type HostOptions, TARGETS } from "../../project/plans/targets.js";
import { WovenFiles } from "../../project/plans/woven-files.js";
import { withInlineMap } from "../../project/text/source-map.js";
import { ServedFiles, watchInputs } from "../../project/watch.js";

interface Swc {
  transformSync(code: string, options: object): unknown;
  transformFileSync(fileName: string, options: object): unknown;
}

interface Build {
  readonly cliOptions: { readonly watch?: boolean };
}

interface SwcCli {
  default(build: Build): Promise<void>;
}

/** `cliPath` is that of @swc/cli's `lib/swc/dir`, as Nest finds it. `optionsOf` is asked once SWC is to run. */
export function weaveUnderSwc(cliPath: string, optionsOf: () => HostOptions, warn: Warn): void {
  const requireThere = createRequire(cliPath);
  const cli = requireThere(cliPath) as SwcCli;
  const swc = requireThere("@swc/core") as Swc;
  const [compileAll, compileFile] = [cli.default, swc.transformFileSync];
  let files: WovenFiles;
  let compiled: ServedFiles;

  swc.transformFileSync = (fileName, options): unknown => {
    const path = resolvePath(fileName);
    compiled.add(fileName);
    const woven = files.load(path, warn);
    if (!woven) return compileFile(fileName, options);
    const map = { ...woven.map, sources: [(options as { sourceFileName?: string }).sourceFileName ?? path] };
    return swc.transformSync(withInlineMap({ ...woven, map }), { ...options, filename: fileName });
  };

  // In worker threads the weaver would not be there.
  const run = (build: Build, changes: object): Promise<void> =>
    compileAll({ ...build, cliOptions: { ...build.cliOptions, sync: true, ...changes } as Build["cliOptions"] });

  cli.default = async (build): Promise<void> => {
    files ??= new WovenFiles(process.cwd(), optionsOf(), TARGETS.swc);
    compiled ??= new ServedFiles(files);
    files.refresh();
    // SWC would print them for each file.
    if (!build.cliOptions.watch && files.errors) throw new Failure(files.errors);
    await run(build, {});
    if (!build.cliOptions.watch) return;
    watchInputs(() => {
      const filenames = compiled.outdated().filter((name) => fs.existsSync(name));
      files.giveWarnings("errors", files.errors, warn);
      // SWC prints why it fails.
      if (filenames.length > 0 && !files.errors) run(build, { watch: false, filenames }).catch(() => {});
      return files.watched;
    });
  };
}
