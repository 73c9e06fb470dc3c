// A project in the shape of a framework's template, which gets the tarball and `init`, and no other set-up.
import { spawn } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import { settled } from "../../builds/processes.mjs";
import { pack, shell } from "../../support/package.mjs";
import { Project } from "../../support/project.mjs";

Object.assign(process.env, { NEXT_TELEMETRY_DISABLED: "1", NO_COLOR: "1" });

/** The tag is all that the first aspect asks of a project's code. */
export const GREETING =
  "/** @Logged */\nexport function hello(name: string): string {\n  return `Hello, ${name}`;\n}\n";

/** What that aspect prints. */
export const calledWith = (name) => new RegExp(`hello\\(string\\) called with \\[ ?["']?${name}["']? ?\\]`);

export class Starter extends Project {
  constructor(files) {
    super({});
    for (const name of fs.readdirSync(this.folder)) fs.rmSync(this.path(name), { recursive: true });
    this.write(files);
  }

  /** Installs what package.json lists, and the tarball. */
  install() {
    this.shell(`npm install --no-audit --no-fund "${pack()}"`);
    return this;
  }

  /** Takes over the packages of one that is no longer needed, which saves an install. */
  installFrom(other) {
    fs.renameSync(other.path("node_modules"), this.path("node_modules"));
    return this;
  }

  /** Runs `init`, and checks that `doctor` finds fault before it and none after. */
  init(t, command = "npx aspect-weaver") {
    t.throws(() => this.shell(`${command} doctor`), { message: /does not/ });
    this.shell(`${command} init`);
    const { scripts } = JSON.parse(this.shell(`${command} doctor --json`));
    t.deepEqual(
      scripts.filter(({ status }) => status !== "weaves"),
      [],
    );
    return this;
  }

  shell(command) {
    return shell(`${command} 2>&1`, this.folder);
  }

  /** Runs a command that listens on $PORT, for as long as `use` takes. `use` gets the address, and what it prints. */
  async serving(command, use) {
    const port = await freePort();
    const env = { ...process.env, PORT: port };
    const child = spawn(command, { cwd: this.folder, env, shell: true, detached: true });
    let printed = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (printed += text));
    const closed = new Promise((resolve) => child.on("close", resolve));
    try {
      await use(`http://127.0.0.1:${port}`, () => printed, child);
    } finally {
      // Its whole group, as a script starts further processes.
      if (child.exitCode === null) process.kill(-child.pid, "SIGKILL");
      await closed;
    }
  }

  /** Checks that a request greets its name, and that the server logs the call once. */
  async serves(t, command, path = "/?name=") {
    await this.serving(command, async (url, printed, child) => {
      const greets = async () =>
        child.exitCode !== null || /Hello, Ada/.test(await (await fetch(`${url}${path}Ada`)).text());
      await settled(greets, true);
      t.is(child.exitCode, null, printed());
      await (await fetch(`${url}${path}Grace`)).text();
      const calls = () =>
        printed()
          .split("\n")
          .filter((line) => calledWith("Grace").test(line)).length;
      t.is(await settled(calls, 1), 1, `${command}:\n${printed()}`);
    });
  }
}

async function freePort() {
  const server = net.createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}
