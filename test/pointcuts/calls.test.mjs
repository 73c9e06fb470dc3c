import { testSelections } from "./probe.mjs";

testSelections(
  "calls in the project",
  {
    files: {
      "src/shop/store.ts": `
        export interface Store { save(id: string): void }
        export class Base { close() {} static open() {} }
        export class Sql extends Base implements Store {
          constructor(public hook: () => void = () => {}) { super(); }
          save(id: string) {}
          shut() { super.close(); }
          #flush() {}
          commit() { this.#flush(); }
        }
        export function round(value: number): number;
        export function round(value: string): string;
        export function round(value: unknown) { return value; }
        export function list() {}
        export const api = { list, add() {} };
        export function makeQueue() { return { push() {} }; }`,
      "src/main.ts": `
        import { api, makeQueue, round as rounded, Sql, type Store } from "./shop/store";
        const sql = new Sql();
        const store: Store = sql;
        const queue = makeQueue();
        const absent = undefined as Sql | undefined;
        function make<T>(type: new () => Sql) { return new type(); }
        function run(callback: () => void) { callback(); }
        export const calls = [
          ["save", () => sql.save("a")], ["store", () => store.save("a")], ["element", () => sql["save"]("a")],
          ["absent", () => absent?.save("a")], ["any", () => (sql as any).save("a")],
          ["close", () => sql.close()], ["super", () => sql.shut()], ["open", () => Sql.open()],
          ["commit", () => sql.commit()], ["hook", () => sql.hook()],
          ["number", () => rounded(1)], ["string", () => rounded("a")],
          ["list", () => api.list()], ["add", () => api.add()], ["push", () => queue.push()],
          ["new", () => new Sql()], ["made", () => make(Sql)], ["callback", () => run(() => {})],
        ];`,
    },
  },
  {
    "call(* Sql.save(..))": "save element",
    "call(* Store.save(..))": "save store element",
    "call(* Store.*(..)) && target(Sql)": "save store element",
    "call(* Base.close())": "close super",
    "call(* Sql.close())": "close",
    "call(* Store.close())": "",
    "call(static * Base.*())": "open",
    "call(static * Sql.*())": "open",
    "call(private * flush())": "commit",
    "call(* Sql.hook())": "hook",
    "call(* shop.store.round(..))": "number string",
    "call(string round(string))": "string",
    "call(* shop.api.*())": "list add",
    "call(* add()) && target(api)": "add",
    "call(* push()) && target(*)": "push",
    "call(Sql.new(..))": "new made",
    "call(Base.new(..))": "",
    "call(Store+.new(..))": "new made",
    "call(* *(..)) && withincode(* run(..))": "",
    "call(* *(..)) && within(Sql)": "super commit",
    "call(* *(..)) && this(Sql) && !withincode(* shut())": "commit",
    "call(* *(..)) && !file('src/main.ts')": "super commit",
    "within(Sql) && (call(* close()) || execution(* save(..)))": "save store element any super",
  },
);

testSelections(
  "calls of libraries",
  {
    options: { types: ["node"] },
    packages: ["@types/node", "undici-types", "lru-cache", "pino"],
    files: {
      "node_modules/@acme/mail/package.json": { name: "@acme/mail" },
      "node_modules/@acme/mail/index.js": `exports.send = () => {}; exports.Client = class { ping() {} }; exports.client = new exports.Client();`,
      "node_modules/@acme/mail/index.d.ts": `export * from "./lib/send"; export class Client { ping(): void } export const client: Client;`,
      "node_modules/@acme/mail/lib/send.d.ts": `export declare const send: (to: string) => void;`,
      "node_modules/plain/index.js": `module.exports = Object.assign(() => {}, { chunk() {} });`,
      "node_modules/@types/plain/index.d.ts": `
        declare namespace _ { interface Static { (): void; chunk(): void } }
        declare const _: _.Static;
        export = _;`,
      "src/main.ts": `
        import fs, { existsSync } from "node:fs";
        import { stat } from "fs/promises";
        import * as path from "node:path";
        import { join } from "node:path";
        import { EventEmitter } from "node:events";
        import { LRUCache } from "lru-cache";
        import pino from "pino";
        import { client, send } from "@acme/mail";
        import lodash = require("plain");
        class Bus extends EventEmitter {}
        const [bus, cache, logger] = [new Bus(), new LRUCache<string, number>({ max: 1 }), pino({ enabled: false })];
        export const calls = [
          ["read", () => fs.readFileSync(__filename)], ["exists", () => existsSync(".")], ["stat", () => stat(".")],
          ["path", () => path.join("a")], ["join", () => join("a")], ["emit", () => bus.emit("a")],
          ["get", () => cache.get("a")], ["cache", () => new LRUCache({ max: 1 })], ["info", () => logger.info("a")],
          ["send", () => send("a")], ["ping", () => client.ping()], ["chunk", () => lodash.chunk()],
          ["parse", () => JSON.parse("1")], ["now", () => Date.now()], ["date", () => new Date()], ["trim", () => "a".trim()],
          ["map", () => [1].map((x) => x)], ["assert", () => console.assert(true)], ["cwd", () => process.cwd()],
          ["timer", () => clearTimeout(undefined)], ["int", () => parseInt("1")],
          ["old", () => "a".substr(0)], ["url", () => new URL("file:///a")],
          ["buffer", () => Buffer.from("a")], ["error", () => new TypeError("a")], ["require", () => require("node:os")],
        ];`,
    },
  },
  {
    "call(* fs.*(..))": "read exists",
    "call(* fs.readFileSync(..)) && args(string)": "read",
    "call(* fs..*(..))": "read exists stat",
    "call(async * fs.promises.stat(..))": "stat",
    "call(* path.join(..))": "path join",
    "call(* EventEmitter.emit(..))": "emit",
    "call(* events.EventEmitter.*(..)) && target(Bus)": "emit",
    "call(* lru-cache.LRUCache.get(..))": "get",
    "call(lru-cache..*.new(..))": "cache",
    "call(* pino..info(..))": "info",
    "call(* pino.Logger.info(..))": "info",
    "call(* acme.mail.send(string))": "send",
    "call(* acme.mail.Client.*(..))": "ping",
    "call(* acme.mail.client.*(..))": "ping",
    "call(* plain.chunk(..))": "chunk",
    "call(* JSON.parse(..)) && args(string)": "parse",
    "call(static * Date.*(..))": "now",
    "call(Date.new())": "date",
    "call(* String.*(..))": "trim old",
    "call(@deprecated * *(..))": "old",
    "call(* Array.map(..))": "map",
    "call(* console.*(..))": "assert",
    "call(* Console.*(..))": "assert",
    "call(* process.cwd())": "cwd",
    "call(* clearTimeout(..))": "timer",
    "call(* globalThis.parseInt(..))": "int",
    "call(URL.new(..))": "url",
    "call(* Buffer.from(..))": "buffer",
    "call(Error+.new(..))": "error",
    "call(* require(..))": "",
  },
);

testSelections(
  "handlers",
  {
    files: {
      "src/main.ts": `
        class AppError extends Error {}
        class Missing extends AppError {}
        function raise(thrown: unknown): never { throw thrown; }
        class Jobs {
          constructor(fails = false) { try { if (fails) raise(1); } catch {} }
          run(thrown: unknown) { try { raise(thrown); } catch (error) {} }
          later() { [1].forEach(() => { try { raise(new Error()); } catch ({ message }: any) {} }); }
        }
        function quiet() { try { raise("text"); } catch {} }
        export const calls = [
          ["missing", () => new Jobs().run(new Missing())], ["range", () => new Jobs().run(new RangeError())],
          ["later", () => new Jobs().later()], ["quiet", quiet], ["new", () => new Jobs(true)],
        ];`,
    },
  },
  {
    "handler(*)": "missing range later quiet new",
    "handler(Error)": "missing range later",
    "handler(AppError+)": "missing",
    "handler(!Error)": "quiet new",
    "handler(*Error && !AppError)": "range later",
    "handler(*) && args(string)": "quiet",
    "handler(*) && within(Jobs)": "missing range later new",
    "handler(*) && !this(Jobs)": "quiet",
    "handler(*) && withincode(* Jobs.later())": "later",
    "handler(*) && withincode(Jobs.new(..))": "new",
    "withincode(* *(..))": "",
  },
);
