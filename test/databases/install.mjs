// The libraries are dependencies of this folder alone. They are installed on first use, and again when the lock changes.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const FOLDER = path.dirname(fileURLToPath(import.meta.url));
export const require = createRequire(import.meta.url);

const inModules = (...names) => path.join(FOLDER, "node_modules", ...names);
const run = (command, env) => execSync(command, { cwd: FOLDER, env: { ...process.env, ...env }, stdio: [0, 2, 2] });

const schemaFor = (provider) => `
  generator client {
    provider = "prisma-client-js"
    output   = "./client"
  }
  datasource db {
    provider = "${provider}"
  }
  model accounts {
    id      Int @id
    balance Int
  }`;

/** `provider` is "postgresql" or "mysql". */
export const prismaClientFolder = (provider) => inModules(".generated", provider, "client");

export function install() {
  const stamp = inModules(".generated", "stamp");
  const lock = fs.readFileSync(path.join(FOLDER, "package-lock.json"));
  const wanted = createHash("sha256").update(lock).update(schemaFor("")).digest("hex");
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === wanted) return;
  // Prisma's scripts would download an engine for migrations, which `generate` does not run.
  run("npm install --ignore-scripts --no-audit --no-fund --no-save");
  for (const provider of ["postgresql", "mysql"]) {
    const schema = inModules(".generated", provider, "schema.prisma");
    fs.mkdirSync(path.dirname(schema), { recursive: true });
    fs.writeFileSync(schema, schemaFor(provider));
    const env = { CHECKPOINT_DISABLE: "1", PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
    run(`node node_modules/prisma/build/index.js generate --no-hints --schema "${schema}"`, env);
  }
  fs.writeFileSync(stamp, wanted);
}
