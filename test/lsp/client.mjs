// A client that starts `aspect-weaver lsp --stdio`, and talks to it as an editor does.
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";

const BIN = fileURLToPath(new URL("../../dist/cli/index.js", import.meta.url));

export class Client {
  /** The server's own requests and notifications, as `{ method, params }`. */
  heard = [];
  /** The answers to the server's requests, by method. */
  replies = {};
  #events = new EventEmitter();
  #documents = new Map();
  #diagnostics = new Map();

  /** Files are named relative to `folder`. */
  constructor(folder, nodeFlags = []) {
    this.folder = folder;
    this.process = spawn(process.execPath, [...nodeFlags, BIN, "lsp", "--stdio"], {
      stdio: ["pipe", "pipe", "inherit"],
    });
    this.connection = createMessageConnection(this.process.stdout, this.process.stdin);
    this.exited = once(this.process, "exit").finally(() => this.connection.dispose());
    const hear = (method, params) => {
      if (method === "textDocument/publishDiagnostics") this.#diagnostics.set(params.uri, params.diagnostics);
      else this.heard.push({ method, params });
      this.#events.emit("message");
      return this.replies[method]?.(params) ?? null;
    };
    this.connection.onNotification(hear);
    this.connection.onRequest(hear);
    this.connection.listen();
  }

  /** Gives the server's capabilities. */
  async initialize({ capabilities = {}, ...rest } = {}) {
    const params = { processId: process.pid, rootUri: this.uri("."), capabilities, ...rest };
    const result = await this.connection.sendRequest("initialize", params);
    await this.connection.sendNotification("initialized", {});
    return result.capabilities;
  }

  /** Gives the exit code. */
  async stop() {
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    return (await this.exited)[0];
  }

  /** With more escaped than need be, as VS Code does. */
  uri(name) {
    return pathToFileURL(path.join(this.folder, name)).href.replaceAll("@", "%40");
  }

  open(name, text = fs.readFileSync(path.join(this.folder, name), "utf8")) {
    const textDocument = { uri: this.uri(name), languageId: path.extname(name).slice(1), version: 1, text };
    this.#documents.set(name, TextDocument.create(textDocument.uri, "", 1, text));
    this.#notify("didOpen", { textDocument });
  }

  close(name) {
    this.#documents.delete(name);
    this.#notify("didClose", { textDocument: { uri: this.uri(name) } });
  }

  text(name) {
    return this.#documents.get(name).getText();
  }

  /** Types `text` over the first `old`, and saves nothing. */
  edit(name, old, text) {
    this.apply(name, { range: { start: this.at(name, old), end: this.at(name, old, old.length) }, newText: text });
  }

  apply(name, { range, newText: text }) {
    const document = this.#documents.get(name);
    TextDocument.update(document, [{ range, text }], document.version + 1);
    const textDocument = { uri: document.uri, version: document.version };
    this.#notify("didChange", { textDocument, contentChanges: [{ range, text }] });
  }

  /** The position `past` characters after the start of the first `text`. */
  at(name, text, past = 0) {
    const offset = this.text(name).indexOf(text);
    if (offset < 0) throw new Error(`${name} has no ${JSON.stringify(text)}.`);
    return this.#documents.get(name).positionAt(offset + past);
  }

  request(method, name, params) {
    return this.connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: this.uri(name) }, ...params });
  }

  /** `src/a.ts: save`: a location's file, and the text that it covers. */
  describe({ uri, range }) {
    const name = path.relative(this.folder, fileURLToPath(uri)).replaceAll(path.sep, "/");
    const saved = () =>
      TextDocument.create(uri, "", 0, fs.readFileSync(fileURLToPath(uri), "utf8").replace(/^\ufeff/, ""));
    return `${name}: ${(this.#documents.get(name) ?? saved()).getText(range)}`;
  }

  /** `save | before Log.enter`: the text under each lens, and its title. */
  async lenses(name) {
    const lenses = (await this.request("codeLens", name)) ?? [];
    return lenses.map(({ range, command }) => `${this.#documents.get(name).getText(range)} | ${command.title}`);
  }

  /** Waits until the file's diagnostics pass the test. */
  diagnostics(name, passes = ({ length }) => length > 0) {
    return this.until(() => {
      const uri = this.#documents.has(name) ? this.uri(name) : pathToFileURL(path.join(this.folder, name)).href;
      const latest = this.#diagnostics.get(uri);
      return latest && passes(latest) && latest;
    });
  }

  async until(find) {
    const signal = AbortSignal.timeout(90_000);
    while (!find()) {
      await once(this.#events, "message", { signal }).catch(() => {
        throw new Error(`Never ${find}. The diagnostics: ${JSON.stringify([...this.#diagnostics], undefined, 2)}`);
      });
    }
    return find();
  }

  #notify(method, params) {
    void this.connection.sendNotification(`textDocument/${method}`, params);
  }
}
