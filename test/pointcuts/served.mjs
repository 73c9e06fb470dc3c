// Applications on real frameworks, each with one line of advice.
export const ONE_LINE = {
  extends: "aspect-weaver/presets/handlers",
  aspects: [{ use: "logging", pointcut: "handlers()", options: { args: false, result: false } }],
};

/** The names under which calls were logged, in order. */
export const calledIn = (lines) => lines.flatMap((line) => /^(.*) called\b/.exec(line)?.[1] ?? []);

/** Declares `request`, which starts a Node server on a free port, and sends it each "METHOD /path" in turn. */
export const REQUEST = `
  import { once } from "node:events";
  async function request(server: import("node:http").Server, ...requests: string[]) {
    if (!server.listening) await once(server, "listening");
    const { port } = server.address() as import("node:net").AddressInfo;
    for (const [method, path] of requests.map((text) => text.split(" "))) {
      const response = await fetch("http://127.0.0.1:" + port + path, { method });
      console.log(response.status, await response.text());
    }
    server.close();
    server.closeAllConnections();
  }`;

export const answersIn = (lines) => lines.filter((line) => /^\d{3} /.test(line));
