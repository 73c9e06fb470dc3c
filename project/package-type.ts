import fs from "node:fs";
import { foldersFrom } from "../transformer/paths.js";
import { orElse } from "./or-else.js";

/** The "type" in the package.json that Node goes by for the files of a folder. `note` hears of each place looked at. */
export function packageTypeAt(folder: string, note = (fileName: string): string => fileName): unknown {
  const found = foldersFrom(folder)
    .map((one) => `${one}/package.json`)
    .find((fileName) => fs.existsSync(note(fileName)));
  const read = (fileName: string): { type?: unknown } => JSON.parse(fs.readFileSync(fileName, "utf8").trim()) as object;
  return found && orElse(() => read(found).type, undefined);
}
