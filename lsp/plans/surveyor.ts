import { once } from "node:events";
import path from "node:path";
import { Worker } from "node:worker_threads";
import type { Survey } from "./outline.js";
import type { Order } from "./survey-thread.js";

/** The thread that plans whole projects, one at a time. */
export class Surveyor {
  #worker: Worker | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  /** The order is made when its turn has come, so that it has the latest text. */
  send(makeOrder: () => Order): Promise<Survey | undefined> {
    const answer = this.#queue.then(async () => {
      const order = makeOrder();
      this.#worker ??= new Worker(path.join(__dirname, "survey-thread.js"));
      this.#worker.postMessage(order);
      const [survey] = (await once(this.#worker, "message")) as [Survey | undefined];
      return survey;
    });
    // Whatever the worker throws ends it, a lack of memory too. The next order starts another.
    this.#queue = answer.catch(() => (this.#worker = undefined));
    return answer;
  }
}
