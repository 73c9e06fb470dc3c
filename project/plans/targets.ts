// What a host is told by its user, and what each kind of host wants for a file.
import { withHint } from "../../transformer/diagnostics/problem.js";
import { quote, suggestOneOf } from "../../transformer/diagnostics/suggest.js";
import { Failure } from "../diagnostics.js";

export interface Target {
  /**
   * - `typescript`: the host has a compiler of its own.
   * - `bundler`: the same, but for decorators, which many bundlers leave as they are or give no metadata.
   * - `javascript`: nothing compiles the file after the weaver.
   * - `tree`: the host runs the weaver as a transformer, and wants only to know when a file's weaving changes.
   */
  readonly language: "typescript" | "bundler" | "javascript" | "tree";
  /** The kind of module that the host makes of each file, if it does not keep imports as they are written. */
  readonly module?: "CommonJS" | "ESNext";
  /** Whose rules hold for the imports that the weaver adds. */
  readonly runs: "bundled" | "on Node";
  /** Woven files import what their aspects are compiled to, and not the sources. */
  readonly importsOutputs?: true;
  /** The ending that the host gives all of those. By default each has the one that the compiler would give it. */
  readonly outputEnding?: string;
  /** The weaver compiles the unwoven files too. Where package.json has no "type", to this kind of module. */
  readonly compilesAll?: "as the tsconfig says" | "to CommonJS";
  /** The NODE_ENV that the host gives the bundle and not its own process. It is the profile if no other is active. */
  readonly nodeEnv?: string | undefined;
}

export const TARGETS = {
  compiler: { language: "typescript", runs: "bundled" },
  tsx: { language: "typescript", runs: "on Node" },
  swc: { language: "typescript", runs: "on Node", importsOutputs: true },
  bundler: { language: "bundler", runs: "bundled" },
  /** Its TypeScript plugin compiles what is on disk, and nothing that it is handed. */
  rollup: { language: "javascript", runs: "bundled" },
  tsJest: { language: "tree", runs: "bundled", module: "CommonJS" },
  tsJestForEsm: { language: "tree", runs: "bundled", module: "ESNext" },
  node: { language: "javascript", runs: "on Node", compilesAll: "as the tsconfig says" },
  /** It would check the types of woven text, and those of other files against it. */
  tsNode: { language: "javascript", runs: "on Node", compilesAll: "to CommonJS" },
} satisfies Record<string, Target>;

/** The options of the hosts that take a file at a time. */
export interface HostOptions {
  /** By default the nearest tsconfig.json, from the host's root folder. */
  readonly tsconfig?: string;
  /** Relative to the tsconfig. By default as in its plugin entry, or else aspects.config.json. */
  readonly config?: string;
}

export function checkOptions(options: HostOptions): void {
  const known = ["tsconfig", "config"];
  for (const [key, value] of Object.entries(options)) {
    if (!known.includes(key))
      throw new Failure(withHint(`aspect-weaver: Unknown option ${quote(key)}.`, suggestOneOf(key, known)));
    if (value !== undefined && typeof value !== "string")
      throw new Failure(`aspect-weaver: The option ${quote(key)} must be a path.`);
  }
}
