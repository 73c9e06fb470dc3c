// What the tests of loading and of output have in common.
import { Project } from "../support/project.mjs";

export const FORMATS = { CommonJS: { esm: false }, ESM: { esm: true } };

/** An aspect that prints the name of each function that it advises. */
export const AUDIT = `
  export class Audit {
    note(jp: { signature: { name: string } }) { console.log("advice " + jp.signature.name); }
  }`;

export function entry(module, pointcut = "execution(* *(..))", more = { class: "Audit" }) {
  return { module, ...more, advice: [{ kind: "before", method: "note", pointcut }] };
}

/** A project whose src/audit.ts advises all that the pointcut matches. */
export function audited({ files, pointcut, ...settings }) {
  return new Project({
    config: { aspects: [entry("./src/audit.ts", pointcut)] },
    files: { "src/audit.ts": AUDIT, ...files },
    ...settings,
  });
}

export function built(project, settings) {
  project.build(settings);
  return project;
}

/** The outputs that weaving changes, which are left woven. */
export function changedFiles(project) {
  const plain = project.build({ woven: false, typeCheck: false });
  const woven = project.build();
  return Object.keys(woven)
    .filter((name) => woven[name] !== plain[name])
    .sort();
}

/** Runs JavaScript that the weaver has never seen, with one compiled file imported as `m`. */
export function drive(project, file, code, ...flags) {
  const isEsm = file.endsWith(".mjs") || (!file.endsWith(".cjs") && project.read("package.json").includes('"module"'));
  const load = isEsm ? `import * as m from "./${file}"` : `const m = require("./${file}")`;
  const driver = isEsm ? "driver.mjs" : "driver.cjs";
  return project.write({ [driver]: `${load};\n${code}` }).run(driver, ...flags);
}
