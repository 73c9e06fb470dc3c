// Two copies of the package in one process, as pnpm makes them when peers differ.
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { CHECKOUT, emptyFolder } from "../support/project.mjs";
import { recordingLogger, require } from "./woven.mjs";

const twin = emptyFolder();
for (const part of ["runtime", "aspects"])
  fs.cpSync(path.join(CHECKOUT, "dist", part), path.join(twin, part), { recursive: true });
const both = (name) => [require(`aspect-weaver/aspects/${name}`), require(path.join(twin, "aspects", name))];

const signature = require("aspect-weaver/runtime").signature("get", "Client", [], [], "void", "src/client.ts", 1);
const call = (proceed) => ({ kind: "execution", signature, args: [], proceed });

test("the figures of timing are one", (t) => {
  const copies = both("timing");
  for (const { Timing } of copies) Array.from(new Timing().time(call(Number)));
  for (const { Timing } of copies) t.like(Timing.stats(), [{ count: 2 }]);
});

test("an error is logged once", (t) => {
  const [logger, error] = [recordingLogger(), new Error("once")];
  const fail = () => {
    throw error;
  };
  const [outer, inner] = both("logging").map(({ Logging }) => new Logging({ logger }));
  t.throws(() => outer.log(call(() => inner.log(call(fail)).next())).next());
  t.deepEqual(
    logger.records.map(({ message }) => message.split(" ")[1]),
    ["called", "called", "failed", "rethrew"],
  );
  t.true(require(path.join(twin, "aspects/errors-api")).wasLogged(error));
});

test("the error classes know each other's errors", (t) => {
  const [one, other] = both("translate-errors");
  t.notThrows(() => new other.TranslateErrors().translate(new one.TranslatedError()));
  const [{ ValidationError }, twinOfIt] = both("validate");
  class Special extends ValidationError {}
  const error = new twinOfIt.ValidationError("get", []);
  t.deepEqual(
    [error instanceof ValidationError, error instanceof Special, new Special("get", []) instanceof Special],
    [true, false, true],
  );
  t.is(require("aspect-weaver/errors").problemOf(error).status, 400);
});
