// What the tests of the ready-made aspects share.
import { createRequire } from "node:module";
import { Project } from "../support/project.mjs";

export const require = createRequire(import.meta.url);

/** Weaves `source` with these entries of the config, and loads it into this process. */
export function weave(aspects, source, settings = {}) {
  const project = new Project({ config: { aspects }, files: { "src/app.ts": source }, ...settings });
  project.build();
  return project.require("dist/app.js");
}

/** A pino-style logger that keeps its records. */
export function recordingLogger() {
  const records = [];
  const at = (level) => (fields, message) => void records.push({ level, message, ...fields });
  return { records, debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error") };
}

/** The arguments of each call of `console[method]`, until the end of the test, which must be serial. */
export function captureConsole(t, method) {
  const calls = [];
  const original = console[method];
  console[method] = (...args) => void calls.push(args);
  t.teardown(() => (console[method] = original));
  return calls;
}

/** Takes the place of `performance.now()` until the end of the test, which must be serial. */
export function fakeClock(t) {
  const clock = { now: 1000 };
  performance.now = () => clock.now;
  t.teardown(() => delete performance.now);
  return clock;
}

/** What a call throws or rejects with, whatever it is. */
export async function failureOf(call) {
  try {
    await call();
  } catch (error) {
    return error;
  }
  throw new Error("The call did not fail.");
}
