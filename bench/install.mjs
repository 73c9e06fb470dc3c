// The peers are dependencies of bench/ alone, and are installed on first use.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { BENCH, BenchError } from "./project.mjs";

const readManifest = (folder) => JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));

export const PEER_VERSIONS = readManifest(BENCH).dependencies;

export const peerFolder = (name) => path.join(BENCH, "node_modules", name);

function isInstalled([name, version]) {
  return fs.existsSync(peerFolder(`${name}/package.json`)) && readManifest(peerFolder(name)).version === version;
}

export function installPeers() {
  if (Object.entries(PEER_VERSIONS).every(isInstalled)) return;
  const { status } = spawnSync("npm", ["ci", "--ignore-scripts", "--no-audit", "--no-fund"], {
    cwd: BENCH,
    stdio: ["ignore", 2, 2],
    shell: process.platform === "win32",
  });
  if (status !== 0) throw new BenchError("`npm ci` failed in bench/.");
}
