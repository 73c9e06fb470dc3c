// Projects in which the packed package is installed beside real hosts.
import fs from "node:fs";
import { pack, shell } from "../support/package.mjs";
import { filesUnder, Project } from "../support/project.mjs";
import { tsconfig } from "../builds/layouts.mjs";

/** An application with every kind of advice and join point, whose matches need types from other files. */
export const APP = filesUnder("test/hosts/app");

/** What its `tour` gives, and its main.ts prints. */
export const TRACE = [
  "execution at src/shop/orders.ts:8",
  "around string shop.Orders.describe(string)",
  "before tea",
  "returned fresh tea",
  "role clerk",
  "around Promise<string> shop.Orders.place(string)",
  "before tea",
  "returned one tea",
  "role clerk",
  "around Promise<string> shop.Orders.place(string)",
  "before milk",
  "threw milk",
  "handler at src/tour.ts:13",
  "caught",
  "finished shelves",
  "call at src/tour.ts:16",
  "no coffee",
  "2",
  "monday",
  "finished deliveries",
  "execution at src/shop/orders.ts:12",
  "execution at src/shop/stock.ts:22",
  "6",
];

/** A change of the config alone, which leaves only the `@Aspect` class and what `reserve` needs. */
export const LESS_ADVICE = {
  "aspects.config.json": {
    aspects: [
      {
        module: "./src/aspects/trace.ts",
        class: "Trace",
        advice: [{ kind: "recover", pointcut: "execution(* reserve(..))", method: "fallBack", throwing: "error" }],
      },
    ],
  },
};
export const SHORT_TRACE = ["role clerk", "role clerk", "caught", "no coffee", "2", "monday", "6"];

export const BROKEN_CONFIG = { "aspects.config.json": APP["aspects.config.json"].replace('"enter"', '"entre"') };

export const appWith = (options, rest) => ({
  ...APP,
  "tsconfig.json": tsconfig({ strict: true, lib: ["es2022"], ...options }, rest),
});

export const linesOf = (text) => text.trimEnd().split("\n");

let tarball;

export class Installation {
  #home = new Project({});

  constructor(...packages) {
    fs.rmSync(this.#home.path("node_modules"), { recursive: true });
    tarball ??= pack();
    shell(`npm install --no-audit --no-fund "${tarball}" ${packages.join(" ")}`, this.#home.folder);
  }

  /** A new project that has these packages. */
  project(files, settings) {
    const project = new Project({ files, ...settings });
    fs.rmSync(project.path("node_modules"), { recursive: true });
    fs.symlinkSync(this.#home.path("node_modules"), project.path("node_modules"), "junction");
    return project;
  }

  /** For a host that follows no link out of its project. There is one such project at a time. */
  atHome(files) {
    return this.#home.write(files);
  }

  versionOf(name) {
    return `${name} ${JSON.parse(this.#home.read(`node_modules/${name}/package.json`)).version}`;
  }
}
