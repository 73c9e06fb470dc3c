// The files of a Node process, as the hooks for both kinds of module get them.
import { pathToFileURL } from "node:url";
import { TARGETS } from "../../project/plans/targets.js";
import { fileBehind, type WovenFile, WovenFiles } from "../../project/plans/woven-files.js";
import { withInlineMap } from "../../project/text/source-map.js";
import type { Setting } from "./setting.js";
import { warn } from "./start.js";

/** A statement that shows, in what tsx has made of a file, that it was made from the woven text. */
const MARK = '"woven by aspect-weaver"';

export interface Loaded extends WovenFile {
  readonly fileName: string;
  /** The code with its source map. */
  readonly text: string;
}

export class Loading {
  readonly files: WovenFiles;
  /** The files that `require` is loading, and has woven code for. Node may ask the other hooks about them too. */
  readonly required = new Set<string>();

  constructor(
    readonly setting: Setting,
    givenWarnings?: Map<string, string>,
  ) {
    this.files = new WovenFiles(setting.folder, setting.options, TARGETS[setting.host], givenWarnings);
  }

  /** Undefined for a file that is to run as it is. */
  load(path: string): Loaded | undefined {
    // tsx adds queries to paths.
    const fileName = fileBehind(path);
    const woven = fileName && this.files.load(fileName, warn);
    if (!woven) return undefined;
    const code = this.setting.host === "tsx" ? `${woven.code};${MARK};\n` : woven.code;
    return {
      ...woven,
      fileName,
      text: withInlineMap({ code, map: { ...woven.map, sources: [pathToFileURL(fileName).href] } }),
    };
  }
}

export function checkWoven(compiled: string, fileName: string): void {
  if (compiled.includes(MARK)) return;
  throw new Error(
    `aspect-weaver: ${fileName} was compiled without its advice, by a loader that read it in some other way. ` +
      "Upgrade tsx, or run with aspect-weaver/register alone.",
  );
}
