// Packs aspect-weaver-runtime: the part of the built package that runs in an application. Prints the tarball's name.
// It is written to the project's root, or to the folder that is given.
import { execSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { transformSync } from "esbuild";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const PARTS = ["LICENSE", "dist/runtime", "dist/aspects", "dist/esm"];
const SAME_KEYS = ["version", "keywords", "license", "type", "engines", "sideEffects", "main", "types"];
const PEER_KEYS = ["peerDependencies", "peerDependenciesMeta"];

const README = `# aspect-weaver-runtime

What code that was woven by aspect-weaver needs while it runs: the API, the runtime and the ready-made aspects. It has no
dependencies.

\`\`\`sh
npm install aspect-weaver-runtime
npm install --save-dev aspect-weaver
\`\`\`

Import from \`aspect-weaver-runtime\` wherever the manual imports from \`aspect-weaver\`. Woven code then does so too. The
manual is in the \`docs\` folder of aspect-weaver. Keep both packages at the same version.
`;

const only = (object, isKept) =>
  Object.fromEntries(Object.entries(object).filter(([key, value]) => isKept(value, key)));
/** An entry of `exports` or `typesVersions` belongs to the package if the files that it leads to do. */
const isPacked = (target) =>
  typeof target === "string"
    ? [...PARTS, "package.json"].some((part) => target.startsWith(`./${part}`))
    : Object.values(target).every(isPacked);

function runtimeManifest() {
  const whole = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));
  return {
    name: "aspect-weaver-runtime",
    description: "The API, the runtime and the ready-made aspects of aspect-weaver, without its compiler.",
    ...only(whole, (_, key) => SAME_KEYS.includes(key) || PEER_KEYS.includes(key)),
    exports: only(whole.exports, isPacked),
    typesVersions: { "*": only(whole.typesVersions["*"], isPacked) },
  };
}

const filesUnder = (folder, ending) =>
  fs.readdirSync(folder, { recursive: true }).flatMap((name) => (ending.test(name) ? path.join(folder, name) : []));

/** Those that no entry leads to describe internals, which nobody can import. */
function removeUnusedDeclarations(folder, { types, typesVersions }) {
  const all = filesUnder(folder, /\.d\.ts$/);
  const entries = [types, ...Object.values(typesVersions["*"]).flat()];
  const isEntry = (file) =>
    entries.some((entry) => path.join(folder, entry.replace("*", path.basename(path.dirname(file)))) === file);
  // The set grows while it is read.
  const used = new Set(all.filter(isEntry));
  for (const file of used) {
    for (const [, specifier] of fs.readFileSync(file, "utf8").matchAll(/(?:from |import\(?\s?)"(\.[^"]+)\.js"/g))
      used.add(path.join(path.dirname(file), `${specifier}.d.ts`));
  }
  for (const file of all) if (!used.has(file)) fs.rmSync(file);
}

/** Editors show those of the declarations. The marks of pure calls stay. */
function removeComments(folder) {
  for (const file of filesUnder(folder, /\.m?js$/))
    fs.writeFileSync(file, transformSync(fs.readFileSync(file, "utf8")).code);
}

const stage = fs.mkdtempSync(path.join(os.tmpdir(), "aspect-weaver-runtime-"));
try {
  for (const part of PARTS) fs.cpSync(path.join(ROOT, part), path.join(stage, part), { recursive: true });
  const manifest = runtimeManifest();
  removeUnusedDeclarations(stage, manifest);
  removeComments(stage);
  fs.writeFileSync(path.join(stage, "package.json"), `${JSON.stringify(manifest, undefined, 2)}\n`);
  fs.writeFileSync(path.join(stage, "README.md"), README);
  execSync(`npm pack --loglevel=error "${stage}"`, { cwd: process.argv[2] ?? ROOT, stdio: "inherit" });
} finally {
  fs.rmSync(stage, { recursive: true });
}
