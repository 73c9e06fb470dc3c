// A tsconfig for TypeScript 7 is read by both compilers. The classic one would refuse the settings that are new in 7.
import { findNodeAtLocation, type Node, parseTree } from "jsonc-parser";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import type { NativeModules, Sync } from "../../transformer/program/compiler-api/native/api.js";

/** They tune the native compiler, and have no bearing on what it writes. */
const TUNING = ["checkers", "deduplicatePackages", "pprofDir", "quiet", "singleThreaded"];
const MENTIONS = new RegExp(`"(?:${TUNING.join("|")}|es2026[\\w.]*)"`, "i");

interface Replacement {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** A system in which each tsconfig reads as the classic compiler needs it, with every character in its place. */
export function withoutNativeOptions(system: TS.System): TS.System {
  return {
    ...system,
    readFile: (fileName, encoding) => {
      const text = system.readFile(fileName, encoding);
      return text !== undefined && fileName.endsWith(".json") && MENTIONS.test(text) ? translate(text) : text;
    },
  };
}

function translate(tsconfig: string): string {
  const root = parseTree(tsconfig, [], { allowTrailingComma: true });
  const options = (root && findNodeAtLocation(root, ["compilerOptions"])?.children) ?? [];
  return options
    .flatMap((option, index) => replacementsFor(option, options[index + 1]))
    .reduce((whole, { start, end, text }) => {
      const blank = whole.slice(start + text.length, end).replace(/\S/g, " ");
      return whole.slice(0, start) + text + blank + whole.slice(end);
    }, tsconfig);
}

function replacementsFor(option: Node, next: Node | undefined): Replacement[] {
  const [key, value] = option.children ?? [];
  const replace = (nodes: readonly Node[], text: string): Replacement[] =>
    nodes
      .filter((node) => /^es2026/i.test(String(node.value)))
      .map(({ offset, length }) => ({ start: offset, end: offset + length, text }));

  // Each errs on the safe side: more syntax is compiled down, and more of the library is known.
  if (key?.value === "target" && value) return replace([value], '"es2025"');
  if (key?.value === "lib") return replace(value?.children ?? [], '"esnext"');
  if (!TUNING.includes(key?.value)) return [];
  // Up to the next option, or to the closing brace, so that its comma goes too.
  const { offset = 0, length = 0 } = option.parent ?? {};
  return [{ start: option.offset, end: next?.offset ?? offset + length - 1, text: "" }];
}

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
