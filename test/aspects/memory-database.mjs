// A table behind a pool, with PostgreSQL's savepoints. Like a pooled client, a connection that is used after its
// transaction commits each statement at once.
import { AsyncLocalStorage } from "node:async_hooks";

const connections = new AsyncLocalStorage();

export class MemoryDatabase {
  rows = [];
  /** Each statement that is no insert. */
  log = [];
  /** Set to have commits fail. */
  refusesCommits = false;

  /** What code uses outside a transaction. */
  pool = { insert: async (row) => void this.rows.push(row), select: async () => [...this.rows] };

  /** The connection of the innermost transaction that was begun around the running code, whatever has become of it. */
  get began() {
    return connections.getStore();
  }

  /** An adapter as users write one. */
  plain = (work) => this.#transaction(work);

  /** An adapter that takes savepoints. */
  full = {
    begin: (work, isolation) =>
      this.#transaction((connection) => {
        const sent = (name) => (send) => async (row) => send(() => connection[name](row));
        const handle = (send) => ({ insert: sent("insert")(send), select: sent("select")(send) });
        return work({ handle, execute: connection.execute });
      }, isolation),
  };

  async #transaction(work, isolation) {
    const connection = this.#connect();
    this.log.push(isolation ? `begin ${isolation}` : "begin");
    try {
      await connections.run(connection, () => work(connection));
      connection.state = "ending";
      await new Promise(setImmediate);
      if (this.refusesCommits) throw new Error("The commit failed.");
      this.rows.push(...connection.rows);
      connection.state = "commit";
    } catch (error) {
      connection.state = "rollback";
      throw error;
    } finally {
      this.log.push(connection.state);
    }
  }

  #connect() {
    const savepoints = [];
    const connection = {
      state: "open",
      rows: [],
      insert: async (row) => void (connection.state === "open" ? connection.rows : this.rows).push(row),
      select: async () => [...this.rows, ...(connection.state === "open" ? connection.rows : [])],
      execute: async (sql) => {
        const [, verb, name] = /^(.*?) ?savepoint (.*)/.exec(sql) ?? [];
        if (!name) return;
        this.log.push(verb || "savepoint");
        const index = savepoints.findLastIndex((savepoint) => savepoint.name === name);
        if (connection.state !== "open" || (verb && index < 0)) this.log.push(`misplaced: ${sql}`);
        else if (verb === "") savepoints.push({ name, length: connection.rows.length });
        else if (verb === "release") savepoints.length = index;
        else [connection.rows.length, savepoints.length] = [savepoints[index].length, index + 1];
      },
    };
    return connection;
  }
}
