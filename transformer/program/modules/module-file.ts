import type * as TS from "typescript";
import { lazy, memoize } from "../../memo.js";
import type { ModuleFile } from "../../model/modules.js";
import type { Context } from "../context.js";
import { importsOf } from "./imports.js";
import { loadTimeUseOf } from "./load-time.js";
import { assignsExports, formatOf, importFormOf } from "./modules.js";
import { fileKey, pathOf } from "./packages.js";

export function describeModule(context: Context, file: TS.SourceFile): ModuleFile {
  return {
    fileName: pathOf(context, file),
    key: () => fileKey(context, file),
    format: () => formatOf(context, file),
    imports: lazy(() => importsOf(context, file)),
    loadTimeUse: lazy(() => loadTimeUseOf(context, file)),
    assignsExports: () => assignsExports(context, file),
    importForm: memoize((module) => importFormOf(context, file, module)),
  };
}
