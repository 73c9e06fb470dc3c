// The tsconfig of a project that has none.
import type { Compiler } from "../../transformer/compiler.js";
import type { SourceText } from "../../transformer/diagnostics/problem.js";
import { installedPackage, isAtLeast, readIfPresent } from "../../transformer/package-json.js";
import { isJavaScriptProject } from "../../project/tsconfig.js";

/** It is then edited like any other, as far as the installed compiler allows. */
function forTypeScript(ts: Compiler, folder: string): string {
  // From TypeScript 6 on, the packages under @types count only if they are listed.
  const listsNode = isAtLeast(ts.version, "6.0.0") && installedPackage("@types/node", folder);
  return `{
  "compilerOptions": {
    "rootDir": "src",
    "outDir": "dist",
    "target": "es2022",
    "module": "nodenext",${listsNode ? '\n    "types": ["node"],' : ""}
    "strict": true,
    "skipLibCheck": true,
    "sourceMap": true
  },
  "include": ["src"]
}
`;
}

/** An import that only a bundler can follow: Node wants the ending. */
const IMPORT_WITHOUT_ENDING = /\bfrom\s*["']\.\.?\/(?:[^"']*\/)?[^"'./]*["']/;

/** For JavaScript it is a jsconfig.json: with a tsconfig.json, Next and others would take the project for TypeScript. */
export function newTsconfig(ts: Compiler, folder: string): SourceText {
  const project = ts.parseJsonConfigFileContent(
    JSON.parse(forJavaScript(false)),
    ts.sys,
    folder,
    undefined,
    `${folder}/tsconfig.json`,
  );
  if (!isJavaScriptProject(project)) return { fileName: `${folder}/tsconfig.json`, text: forTypeScript(ts, folder) };
  const isBundled = project.fileNames.some((name) => IMPORT_WITHOUT_ENDING.test(readIfPresent(name) ?? ""));
  return { fileName: `${folder}/jsconfig.json`, text: forJavaScript(isBundled) };
}

function forJavaScript(isBundled: boolean): string {
  return `{
  "compilerOptions": {
    "allowJs": true,
    "noEmit": true,
    "target": "es2022",
    "module": "${isBundled ? "esnext" : "nodenext"}",
    "moduleResolution": "${isBundled ? "bundler" : "nodenext"}",
    "maxNodeModuleJsDepth": 0
  },
  "exclude": ["node_modules", "dist", "build", "out", "coverage", "public"]
}
`;
}
