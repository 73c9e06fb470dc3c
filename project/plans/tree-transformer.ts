import type * as TS from "typescript";
import { weaveOnce } from "../../transformer/weaver.js";
import type { Warn } from "../diagnostics.js";
import type { WovenFiles } from "./woven-files.js";

/** For ts-jest and ts-loader, which check types and so must be given the source. */
export function treeTransformer(files: WovenFiles, warn: Warn): TS.TransformerFactory<TS.SourceFile> {
  return (context) =>
    weaveOnce(files.main.workspace.ts, (file) =>
      // The warnings come from the cache.
      files.ownerOf(file.fileName, warn)?.workspace.planOfTree(file, () => {}),
    )(context);
}
