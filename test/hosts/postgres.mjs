// A PostgreSQL server of Debian's, on loopback, with its data in a temporary folder.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { shell } from "../support/package.mjs";

const VERSIONS = "/usr/lib/postgresql";
const isRoot = process.getuid?.() === 0;

function findPrograms() {
  const folders = fs.existsSync(VERSIONS)
    ? fs.readdirSync(VERSIONS).map((name) => path.join(VERSIONS, name, "bin"))
    : [];
  return [...folders, ...process.env.PATH.split(path.delimiter)].find((folder) => fs.existsSync(`${folder}/initdb`));
}

function install() {
  if (!isRoot) throw new Error("These tests need PostgreSQL. Run: sudo apt-get install postgresql");
  shell("apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install --yes postgresql");
  return findPrograms();
}

async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export async function startPostgres() {
  const programs = findPrograms() ?? install();
  const data = fs.mkdtempSync(path.join(os.tmpdir(), "aspect-weaver-postgres-"));
  // PostgreSQL does not run as root.
  const idOf = (flag) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  const settings = { cwd: data, ...(isRoot && { uid: idOf("-u"), gid: idOf("-g") }) };
  if (isRoot) fs.chownSync(data, settings.uid, settings.gid);
  execFileSync(`${programs}/initdb`, ["-D", data, "-U", "bank", "-A", "trust", "--no-sync", "--no-locale"], settings);

  const port = await freePort();
  const flags = ["-D", data, "-h", "127.0.0.1", "-p", port, "-k", "", "-F"];
  const server = spawn(`${programs}/postgres`, flags, { ...settings, stdio: ["ignore", "ignore", "pipe"] });
  const exited = once(server, "exit");
  process.on("exit", () => server.kill("SIGQUIT"));
  await new Promise((resolve, reject) => {
    let log = "";
    server.stderr.on("data", (text) => (log += text).includes("ready to accept connections") && resolve());
    exited.then(() => reject(new Error(`PostgreSQL did not start:\n${log}`)), reject);
  });
  return {
    url: `postgres://bank@127.0.0.1:${port}/postgres`,
    async stop() {
      server.kill("SIGINT");
      await exited;
      fs.rmSync(data, { recursive: true, force: true });
    },
  };
}
