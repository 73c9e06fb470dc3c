// Database servers on loopback, with their data in a temporary folder.
import { execFileSync, execSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";

const HOST = "127.0.0.1";
const POSTGRES_VERSIONS = "/usr/lib/postgresql";
const isRoot = process.getuid?.() === 0;

/** The folder that has the program. As root, Debian's package is installed if there is none. */
function folderOf(program, debianPackage) {
  const find = () => {
    const versions = fs.existsSync(POSTGRES_VERSIONS) ? fs.readdirSync(POSTGRES_VERSIONS) : [];
    const folders = versions.map((name) => path.join(POSTGRES_VERSIONS, name, "bin"));
    return [...folders, ...process.env.PATH.split(path.delimiter), "/usr/sbin"].find((folder) =>
      fs.existsSync(path.join(folder, program)),
    );
  };
  if (find()) return find();
  if (!isRoot) throw new Error(`These tests need ${program}. Run: sudo apt-get install ${debianPackage}`);
  execSync(`apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install --yes ${debianPackage}`);
  return find();
}

async function listen(server) {
  await once(server.listen(0, HOST), "listening");
  return server.address().port;
}

async function freePort() {
  const server = net.createServer();
  const port = await listen(server);
  await once(server.close(), "close");
  return port;
}

/** The settings for a server's processes. The servers do not run as root. */
function newHome() {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "aspect-weaver-database-"));
  if (!isRoot) return { cwd };
  const [uid, gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" })));
  fs.chownSync(cwd, uid, gid);
  return { cwd, uid, gid };
}

/** Gives the function that stops it. */
async function serve(program, flags, home, { readyText, signal }) {
  const server = spawn(program, flags, { ...home, stdio: ["ignore", "ignore", "pipe"] });
  const exited = once(server, "exit");
  const remove = () => fs.rmSync(home.cwd, { recursive: true, force: true, maxRetries: 5 });
  process.on("exit", () => (server.kill(signal), remove()));
  await new Promise((resolve, reject) => {
    let log = "";
    const read = (text) => (log += text).includes(readyText) && resolve(server.stderr.off("data", read).resume());
    server.stderr.on("data", read);
    exited.then(() => reject(new Error(`${program} did not start:\n${log}`)), reject);
  });
  return async () => {
    server.kill(signal);
    await exited;
    remove();
  };
}

export async function startPostgres() {
  const programs = folderOf("initdb", "postgresql");
  const [home, port] = [newHome(), await freePort()];
  execFileSync(`${programs}/initdb`, ["-D", home.cwd, "-U", "bank", "-A", "trust", "--no-sync", "--no-locale"], home);
  const flags = ["-D", home.cwd, "-h", HOST, "-p", port, "-k", "", "-F", "-c", "deadlock_timeout=50ms"];
  const stop = await serve(`${programs}/postgres`, flags, home, { readyText: "ready to accept", signal: "SIGQUIT" });
  return { dialect: "postgres", address: { host: HOST, port, user: "bank", database: "postgres" }, stop };
}

/** MariaDB, or the MySQL whose `mysqld` is at the path in the variable MYSQLD. */
export async function startMysql() {
  const { MYSQLD } = process.env;
  const [home, port] = [newHome(), await freePort()];
  const common = ["--no-defaults", `--datadir=${home.cwd}/data`, "--innodb-flush-log-at-trx-commit=0"];
  const [installer, ...setUp] = MYSQLD
    ? [MYSQLD, "--initialize-insecure"]
    : [
        `${folderOf("mariadb-install-db", "mariadb-server")}/mariadb-install-db`,
        "--auth-root-authentication-method=normal",
        "--innodb-log-file-size=8M",
      ];
  execFileSync(installer, [...common, ...setUp], { ...home, stdio: "pipe" });
  fs.writeFileSync(`${home.cwd}/start.sql`, "create database bank;\n");
  const flags = [
    ...common,
    `--bind-address=${HOST}`,
    `--port=${port}`,
    `--socket=${home.cwd}/socket`,
    `--init-file=${home.cwd}/start.sql`,
    "--skip-log-bin",
    MYSQLD ? "--mysqlx=0" : "--innodb-log-file-size=8M",
  ];
  const program = MYSQLD ?? `${folderOf("mariadbd", "mariadb-server")}/mariadbd`;
  const stop = await serve(program, flags, home, { readyText: "ready for connections", signal: "SIGKILL" });
  return { dialect: "mysql", address: { host: HOST, port, user: "root", database: "bank" }, stop };
}

/** A way to the server on which the first COMMIT arrives, and the connection breaks in place of its answer. */
export async function startLossyProxy({ address }) {
  let hasLost = false;
  const proxy = net.createServer((client) => {
    const server = net.connect(address.port, address.host);
    const end = () => [client, server].forEach((socket) => socket.destroy());
    for (const socket of [client, server]) socket.setNoDelay().on("error", end).on("close", end);
    server.pipe(client);
    client.on("data", (data) => {
      if (!hasLost && /\bcommit\b/i.test(data.toString("latin1"))) {
        hasLost = true;
        server.unpipe(client).once("data", end).resume();
      }
      server.write(data);
    });
  });
  return { address: { ...address, port: await listen(proxy) }, stop: () => proxy.close() };
}
