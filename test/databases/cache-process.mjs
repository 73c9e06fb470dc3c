// One process of an application with a shared cache. It runs the calls that the test sends, and says what was logged.
import { createRequire } from "node:module";
import { configureAspects } from "aspect-weaver/annotations";
import { redisStore } from "aspect-weaver/aspects/cache";
import { Redis } from "ioredis";
import { createClient } from "redis";

const [app, socket, library] = process.argv.slice(2);
const { Products, answers } = createRequire(import.meta.url)(app);

const client =
  library === "ioredis"
    ? new Redis({ path: socket, retryStrategy: () => 20 })
    : createClient({ socket: { path: socket, reconnectStrategy: () => 20 } });
client.on("error", () => {});
if (library !== "ioredis") await client.connect();

const logged = [];
const log = (level) => (_, message) => logged.push(`${level}: ${message}`);
const logger = { debug() {}, info() {}, warn: log("warn"), error: log("error") };
configureAspects({ logging: { logger }, cache: { stores: { redis: redisStore(client, { prefix: "shop" }) } } });

const commands = {
  /** The body gives `answer`, if it runs. */
  find(id, answer) {
    answers.next = () => answer;
    return new Products().find(id);
  },
  save: (id) => new Products().save(id),
  isReady: () => client.isReady ?? client.status === "ready",
  logged: () => logged.splice(0),
};

process.on("message", async ([name, ...args]) => process.send({ result: await commands[name](...args) }));
process.on("disconnect", () => process.exit());
process.send({});
