import { Project } from "../support/project.mjs";

const API = `
  import { After, AfterReturning, AfterThrowing, Around, Aspect, Before, Pointcut, Recover } from "aspect-weaver";
  import type { Advised, Annotation, JoinPoint, ProceedingJoinPoint } from "aspect-weaver";`;

/**
 * Builds and loads an application, and gives all that its modules export. `aspects` becomes src/aspects.ts, with the API
 * imported. The code may add to the global `trace`, which starts anew, so tests that use this are serial.
 */
export function weave({ aspects, files, config = {}, ...settings }) {
  const sources = { ...files, "src/aspects.ts": API + aspects, "src/trace.d.ts": "declare const trace: unknown[];" };
  const project = new Project({ files: sources, config, ...settings });
  const modules = Object.keys(project.build());
  globalThis.trace = [];
  return Object.assign({ trace: globalThis.trace }, ...modules.map((name) => project.require(name)));
}

/** A config entry for a class in src/aspects.ts. */
export const aspect = (name, advice, more) => ({ module: "./src/aspects.ts", class: name, advice, ...more });
