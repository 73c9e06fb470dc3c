// Writes a project into a temporary folder, compiles it in this process as tspc would, and runs the result.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { emitNatively } from "./native.mjs";

const require = createRequire(import.meta.url);
export const ts = require("typescript");
const plugin = require("aspect-weaver/transformer");

export const CHECKOUT = fileURLToPath(new URL("../..", import.meta.url));

const DEFAULT_OPTIONS = {
  rootDir: "src",
  outDir: "dist",
  target: "es2022",
  module: "nodenext",
  lib: ["esnext"],
  types: [],
  strict: true,
  skipLibCheck: true,
};

/** Stands in for the DOM's and Node's types, which take most of a second to load. */
const GLOBALS = `
  declare var console: { log(...values: unknown[]): void; error(...values: unknown[]): void };
  declare var process: any;
  declare var require: any;
  declare function setTimeout(run: (...args: any[]) => void, ms?: number): unknown;`;

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "aspect-weaver-")));
process.on("exit", () => {
  try {
    fs.rmSync(scratch, { recursive: true, force: true });
  } catch {
    // A watcher that a test has just stopped may still be writing. What is left is in the temporary folder.
  }
});

export function emptyFolder() {
  return fs.mkdtempSync(path.join(scratch, "project-"));
}

const libraryFiles = new Map();

export class Project {
  /**
   * @param files by path; a value that is no string or buffer is written as JSON
   * @param config the content of aspects.config.json
   * @param options compiler options, as in a tsconfig
   * @param esm whether package.json says "type": "module"
   * @param packages of the checkout's node_modules, to make available beside aspect-weaver
   * @param native whether the project's own TypeScript is 7.1
   */
  constructor({
    files = {},
    config,
    options = {},
    esm = false,
    packages = [],
    native = process.env.TEST_COMPILER === "native",
  }) {
    this.native = native;
    this.folder = emptyFolder();
    const plugins = [{ transform: "aspect-weaver/transformer", transformProgram: true }];
    this.write({
      "package.json": { name: "app", type: esm ? "module" : "commonjs" },
      "tsconfig.json": {
        compilerOptions: { ...DEFAULT_OPTIONS, plugins, ...options },
        include: ["src", "globals.d.ts"],
      },
      ...(!options.types?.includes("node") && { "globals.d.ts": GLOBALS }),
      ...(config !== undefined && { "aspects.config.json": config }),
      ...files,
    });
    const links = ["aspect-weaver", ...packages].map((name) => [name, name]);
    for (const [name, installed] of native ? [...links, ["typescript", "typescript-native"]] : links) {
      const link = this.path("node_modules", name);
      fs.mkdirSync(path.dirname(link), { recursive: true });
      fs.symlinkSync(path.join(CHECKOUT, "node_modules", installed), link, "junction");
    }
  }

  path(...parts) {
    return path.join(this.folder, ...parts);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      const isText = typeof content === "string" || Buffer.isBuffer(content);
      fs.writeFileSync(this.path(name), isText ? content : JSON.stringify(content, undefined, 2));
    }
    return this;
  }

  read(name) {
    return fs.readFileSync(this.path(name), "utf8");
  }

  /**
   * Gives `output`, the diagnostics as tsc prints them; `errors`, those that make the exit code non-zero; and
   * `written`, the text of each emitted file by its path. In a `native` project the JavaScript is TypeScript 7's, which must
   * have come to the same plans.
   */
  compile({ woven = true, typeCheck = true, options = {} } = {}) {
    const system = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
    const parsed = ts.getParsedCommandLineOfConfigFile(this.path("tsconfig.json"), options, system);
    const host = this.#host(parsed.options);
    let output = "";
    const written = {};
    const compiler = Object.create(ts, {
      sys: { value: { ...ts.sys, getCurrentDirectory: () => this.folder, write: (text) => (output += text) } },
    });
    const plain = ts.createProgram({
      rootNames: parsed.fileNames,
      options: { ...parsed.options, pretty: false },
      host,
    });
    const program = woven ? plugin(plain, host, parsed.options.plugins?.[0] ?? {}, { ts: compiler }) : plain;

    const checked = typeCheck ? ts.getPreEmitDiagnostics(program) : [];
    const { diagnostics } = program.emit(undefined, (fileName, text) => {
      written[path.relative(this.folder, fileName)] = text;
    });
    if (this.native && !parsed.options.noEmit) {
      const input = { commandLine: parsed, rootNames: parsed.fileNames, options: { ...parsed.options }, host };
      for (const { fileName, text } of emitNatively(input, { woven, configPath: parsed.options.plugins?.[0]?.config }))
        written[path.relative(this.folder, fileName)] = text;
    }
    this.write(written);
    const errors = ts.sortAndDeduplicateDiagnostics([...parsed.errors, ...checked, ...diagnostics]);
    return { output: output + ts.formatDiagnostics(errors, host), errors, written };
  }

  /** Like `compile`, but any diagnostic is a failure. */
  build(settings) {
    const { output, written } = this.compile(settings);
    if (output !== "") throw new Error(`The build was not clean:\n${output}`);
    return written;
  }

  /** Builds with the real tspc. */
  tspc(...args) {
    return this.node(path.join(CHECKOUT, "node_modules/ts-patch/bin/tspc.js"), ...args);
  }

  node(...args) {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: this.folder,
      // No test uses TLS, and to load certificates doubles the time that Node takes to start.
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
      encoding: "utf8",
      timeout: 240_000,
    });
    return { status, stdout, stderr };
  }

  /** The lines that the program prints, in a process of its own. It must end well, and print no errors. */
  run(entry = "dist/main.js", ...flags) {
    const { status, stdout, stderr } = this.node(...flags, entry);
    if (status !== 0 || stderr !== "") throw new Error(`${entry} ended with ${status}:\n${stdout}${stderr}`);
    return stdout === "" ? [] : stdout.trimEnd().split("\n");
  }

  /** Loads a CommonJS output into this process, which is quicker than `run`. */
  require(name) {
    return require(this.path(name));
  }

  #host(options) {
    const host = ts.createCompilerHost(options);
    const parse = host.getSourceFile;
    host.getCurrentDirectory = () => this.folder;
    host.getSourceFile = (fileName, ...rest) => {
      if (fileName.startsWith(this.folder)) return parse(fileName, ...rest);
      const key = [fileName, options.target, options.module].join();
      if (!libraryFiles.has(key)) libraryFiles.set(key, parse(fileName, ...rest));
      return libraryFiles.get(key);
    };
    return host;
  }
}

/** Builds a project cleanly, runs dist/main.js, and gives the lines that it prints. */
export function weaveAndRun(settings) {
  const project = new Project(settings);
  project.build();
  return project.run();
}

/** The files under a folder of the checkout, for `Project`, with `prefix` before each path. */
export function filesUnder(folder, prefix = "") {
  const root = path.join(CHECKOUT, folder);
  const names = fs.readdirSync(root, { recursive: true }).filter((name) => fs.statSync(path.join(root, name)).isFile());
  return Object.fromEntries(names.map((name) => [prefix + name, fs.readFileSync(path.join(root, name), "utf8")]));
}
