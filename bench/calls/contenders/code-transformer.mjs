// @apm-js-collab/code-transformer rewrites the compiled methods to publish on tracing channels; the aspects subscribe.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { add, ASPECTS, each, IMPORT_TALLIES, SERVICES, services, servicesOf } from "../workload.mjs";

const LIBRARY = "@apm-js-collab/code-transformer";
const MODULE = { name: "bench", versionRange: "1.0.0", filePath: "services.js" };

const CALL = {
  first: "message.arguments[0]",
  second: "message.arguments[1]",
  target: "message.self",
  name: "name",
  result: "message.result",
  error: "message.error",
};

/** Pairs of an event and a statement of its handler. */
function hooks({ isAsync }, aspect, { kind, amount }) {
  const concern = add(aspect, amount?.(CALL) ?? CALL.result);
  const end = isAsync ? "asyncEnd" : "end";
  const onSuccess = [end, `if (message.error === undefined) ${concern}`];
  return {
    before: [["start", concern]],
    afterReturning: [onSuccess],
    afterThrowing: [["error", concern]],
    after: [[end, concern]],
    around: [["start", add(aspect, CALL.first)], onSuccess],
  }[kind];
}

/** Each method has a channel of its own, because a message does not name its method. */
function writeSubscriptions(benchCase, aspect) {
  const all = benchCase.advice.flatMap((advice) => hooks(benchCase, aspect, advice));
  const events = [...new Set(all.map(([event]) => event))];
  const statementsOf = (wanted) => all.filter(([event]) => event === wanted).map(([, statement]) => statement);
  const methods = servicesOf(aspect).flatMap((service) => service.methods.map(({ name }) => [service.name, name]));
  return `
    for (const [service, name] of ${JSON.stringify(methods)}) {
      const channel = tracingChannel("orchestrion:${MODULE.name}:" + service + "_" + name);
      channel.subscribe({ ${each(events, (event) => `${event}(message) { ${statementsOf(event).join(" ")} },`)} });
      channels.push(channel);
    }`;
}

function rewrite(dist, { isAsync }, format) {
  const instrumentations = SERVICES.flatMap(({ name: className, methods }) =>
    methods.map(({ name: methodName }) => ({
      channelName: `${className}_${methodName}`,
      module: MODULE,
      functionQuery: { className, methodName, kind: isAsync ? "Async" : "Sync" },
    })),
  );
  const matcher = createRequire(import.meta.url)(LIBRARY).create(instrumentations);
  const transformer = matcher.getTransformer(MODULE.name, MODULE.versionRange, MODULE.filePath);
  const file = path.join(dist, MODULE.filePath);
  fs.writeFileSync(file, transformer.transform(fs.readFileSync(file, "utf8"), format.name).code);
}

export const codeTransformer = {
  name: "code-transformer",
  title: "code-transformer",
  library: LIBRARY,
  lacksProceed: true,
  // A subscriber cannot stop an error.
  cannotExpress: ({ advice }) => advice.some(({ kind }) => kind === "recover"),
  files: (benchCase) => ({
    "aspects.ts": `
      import { tracingChannel } from "node:diagnostics_channel";
      ${IMPORT_TALLIES}
      export const channels = [];
      ${each(ASPECTS, (aspect) => writeSubscriptions(benchCase, aspect))}`,
    "services.ts": services(benchCase, { imports: `import "./aspects.js";` }),
  }),
  afterBuild: rewrite,
};
