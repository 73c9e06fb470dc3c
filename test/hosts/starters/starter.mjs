// A project in the shape of a framework's template, which gets the tarball and `init`, and no other set-up.
import { spawn } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { chromium } from "playwright-core";
import { settled } from "../../builds/processes.mjs";
import { pack, shell } from "../../support/package.mjs";
import { Project } from "../../support/project.mjs";

// No tool may call out, or leave a process behind.
Object.assign(process.env, {
  CHECKPOINT_DISABLE: "1",
  CLOUDFLARE_CF_FETCH_ENABLED: "false",
  NEXT_TELEMETRY_DISABLED: "1",
  NG_CLI_ANALYTICS: "false",
  NX_DAEMON: "false",
  NX_NO_CLOUD: "true",
  NX_SKIP_VSCODE_EXTENSION_INSTALL: "true",
  NX_TUI: "false",
  // Its banner asks the registry for a newer version.
  WRANGLER_HIDE_BANNER: "true",
  WRANGLER_SEND_ERROR_REPORTS: "false",
  WRANGLER_SEND_METRICS: "false",
  NO_COLOR: "1",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
});

/** Puts Node 24 on the path of the commands, with these programs. The package `node` would need an install script. */
export function useNode24(...packages) {
  const node = `node-${process.platform}-${process.arch}`.replace("darwin-arm64", "bin-darwin-arm64");
  const tools = new Starter({ "package.json": {} });
  tools.shell(`npm install ${node}@24 ${packages.join(" ")}`);
  const folders = [`node_modules/${node}/bin`, "node_modules/.bin"].map((folder) => tools.path(folder));
  process.env.PATH = [...folders, process.env.PATH].join(path.delimiter);
}

/** The tag is all that the config of `init` asks of a project's code. */
export const GREETING =
  "/** @Logged */\nexport function hello(name: string): string {\n  return `Hello, ${name}`;\n}\n";

/** What logging prints for it. */
export const calledWith = (name) => new RegExp(`hello called .*\\b${name}\\b`);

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

  /** Runs `init`, and checks that `doctor` fails before it, that all weaves after it, and that a second run is idle. */
  init(t, command = "npx aspect-weaver") {
    t.throws(() => this.shell(`${command} doctor`), { message: /ended with 1:\n[^]*(?:does not|cannot tell)/ });
    this.shell(`${command} init`);
    t.notRegex(this.shell(`${command} init`), /^(?:Created|Changed) /m);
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

  /** Checks that the page of a script greets Ada, and logs the call in the browser. */
  async logsInBrowser(t, script) {
    const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
    const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(fs.existsSync) });
    t.teardown(() => browser.close());
    await this.serving(`npm run ${script} -- --host 127.0.0.1 --port $PORT`, async (url, printed) => {
      t.true(await settled(() => printed().includes(url), true), printed());
      const page = await browser.newPage();
      const logged = page.waitForEvent("console", {
        predicate: (message) => calledWith("Ada").test(message.text()),
        timeout: 120_000,
      });
      await page.goto(url, { timeout: 120_000 });
      await logged;
      t.is(await page.textContent("p"), "Hello, Ada");
    });
  }

  /** Checks that a request greets its name, and that the server logs the call once. */
  async serves(t, command, query = "/?name=") {
    await this.serving(command, async (url, printed, child) => {
      const greets = async () =>
        child.exitCode !== null || /Hello, Ada/.test(await (await fetch(`${url}${query}Ada`)).text());
      await settled(greets, true);
      t.is(child.exitCode, null, printed());
      await (await fetch(`${url}${query}Grace`)).text();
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
