// The files that a project starts with. Only what is annotated is advised, so they change nothing that exists.
import fs from "node:fs";
import type * as TS from "typescript";
import type { Compiler } from "../../transformer/compiler.js";
import { runtimePackageOf } from "../../transformer/config/packages.js";
import type { SourceText } from "../../transformer/diagnostics/problem.js";
import { installedPackage, nearestPackageJson, readIfPresent } from "../../transformer/package-json.js";
import { folderOf, relativePath, resolvePath } from "../../transformer/paths.js";
import { isJavaScriptProject } from "../../project/tsconfig.js";

/** The packages whose request handlers the preset knows. */
const FRAMEWORKS = [
  "express",
  "fastify",
  "hono",
  "@koa/router",
  "koa-router",
  "@trpc/server",
  "@nestjs/common",
  "next",
];

const ANNOTATIONS = "aspect-weaver/presets/annotations";
const HANDLERS = "aspect-weaver/presets/handlers";

const LOG_HANDLERS = `
    // To log every request handler, turn on the next line.
    // { "use": "logging", "pointcut": "handlers()" },`;

export interface Starter {
  readonly example: string;
  /** That, and the config. */
  readonly files: readonly SourceText[];
}

export function planStarter(
  ts: Compiler,
  project: TS.ParsedCommandLine,
  sourceFolder: string,
  config: string,
  dependencies: readonly string[],
): Starter {
  const { options } = project;
  const isJavaScript = isJavaScriptProject(project);
  const ending = isJavaScript ? javaScriptEnding(sourceFolder) : canExport(ts, options, sourceFolder) ? "ts" : "mts";
  const text = isJavaScript ? JAVASCRIPT_EXAMPLE : exampleText(runtimePackageOf(folderOf(config)), hasConsole(options));
  const example = `${freeFolder(sourceFolder, text)}/example.${ending}`;
  const hasHandlers = dependencies.some((name) => FRAMEWORKS.includes(name));
  const files = [
    { fileName: example, text },
    { fileName: config, text: configText(config, sourceFolder, hasHandlers) },
  ];
  return { example, files };
}

function javaScriptEnding(folder: string): string {
  return nearestPackageJson(folder)?.type === "module" ? "js" : "mjs";
}

/** Under `verbatimModuleSyntax`, which `tsc --init` sets, a CommonJS file may not say `export`. */
function canExport(ts: Compiler, options: TS.CompilerOptions, folder: string): boolean {
  const format = ts.getImpliedNodeFormatForFile(`${folder}/any.ts` as TS.Path, undefined, ts.sys, options);
  const isNodeMode = /^Node/.test(ts.ModuleKind[options.module ?? ts.ModuleKind.None]);
  return !options.verbatimModuleSyntax || (isNodeMode ? format : options.module) !== ts.ModuleKind.CommonJS;
}

function hasConsole({ lib, types }: TS.CompilerOptions): boolean {
  return !lib || lib.some((name) => /\b(?:dom|webworker)\.d\.ts$/.test(name)) || !!types?.includes("node");
}

/** One in which neither the example nor its output would take the name of a file of the user's. */
function freeFolder(sourceFolder: string, example: string, attempt = 1): string {
  const folder = resolvePath(sourceFolder, attempt === 1 ? "aspects" : `aspects-${attempt}`);
  // A run that was cut short may have left the example, whole or empty.
  const isInTheWay = (name: string): boolean => {
    const text = /^example\./i.test(name) ? readIfPresent(`${folder}/${name}`) : "";
    return text !== "" && text !== example;
  };
  const isTaken =
    fs.existsSync(folder) && (!fs.statSync(folder).isDirectory() || fs.readdirSync(folder).some(isInTheWay));
  return isTaken ? freeFolder(sourceFolder, example, attempt + 1) : folder;
}

const JAVASCRIPT_EXAMPLE = `// Run this file to see an annotation at work. Delete it once you have annotated something of your own.

/** @Logged */
export function greet(name) {
  return \`Hello, \${name}\`;
}

console.log(greet("Ada"));
`;

/** A tag, since it builds whatever the project's compiler makes of decorators. */
function exampleText(api: string, hasConsole: boolean): string {
  const globals = hasConsole ? "" : "declare const console: { log(...values: unknown[]): void };\n\n";
  return `// Build and run this file to see an annotation at work. Delete it once you have annotated something of your own.
// On a class or a method it can also be a decorator, with typed options:
//   import { Cacheable, Logged, Retryable, Transactional } from "${api}/annotations";

${globals}/** @Logged */
export function greet(name: string): string {
  return \`Hello, \${name}\`;
}

console.log(greet("Ada"));
`;
}

function configText(config: string, sourceFolder: string, hasHandlers: boolean): string {
  const pathTo = (target: string): string =>
    JSON.stringify(relativePath(folderOf(config), target).replace(/^(?!\.\.(?:\/|$))/, "./"));
  return `{
  "$schema": ${pathTo(schemaNear(folderOf(config)))},
  // Switches on @Logged, @Transactional and the other annotations. One that is not used costs nothing.
  "extends": ${hasHandlers ? `["${ANNOTATIONS}", "${HANDLERS}"]` : `"${ANNOTATIONS}"`},
  // Qualified names start here: the class Order in its subfolder shop is shop.Order.
  "root": ${pathTo(sourceFolder)},
  "aspects": [${hasHandlers ? LOG_HANDLERS : ""}
    // An entry advises all that its pointcut selects. Try one with: aspect-weaver match 'execution(* *Service.*(..))'
    // { "use": "timing", "pointcut": "execution(* *Service.*(..))" }
  ]
}
`;
}

function schemaNear(folder: string): string {
  return `${installedPackage("aspect-weaver", folder)?.folder ?? `${folder}/node_modules/aspect-weaver`}/aspects.schema.json`;
}
