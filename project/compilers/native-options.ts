import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import type { NativeModules, Sync } from "../../transformer/program/compiler-api/native/api.js";

/**
 * The options as the native compiler has read them, with the changes that a host has made to the classic compiler's
 * reading. The types of a referenced project come from its declarations, as they do in `tsc`.
 */
export function nativeOptionsOf(
  ts: Compiler,
  { sync }: NativeModules,
  native: Sync.CompilerOptions,
  read: TS.CompilerOptions,
  wanted: TS.CompilerOptions,
): Sync.CompilerOptions {
  const changes = Object.entries(wanted).filter(([name, value]) => value !== read[name] && name !== "plugins");
  // Of the options that hosts change, this one alone is numbered differently.
  const renumber = (name: string, value: unknown): unknown =>
    name === "moduleDetection" ? sync.ModuleDetectionKind[ts.ModuleDetectionKind[value as number] as "Auto"] : value;
  return {
    ...native,
    ...Object.fromEntries(changes.map(([name, value]) => [name, renumber(name, value)])),
    disableSourceOfProjectReferenceRedirect: true,
  };
}
