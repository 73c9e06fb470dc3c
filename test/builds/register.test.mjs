// aspect-weaver/register on this Node. test/hosts/node.test.mjs has other versions and runners.
import fs from "node:fs";
import test from "ava";
import { checkRuns, nodeApp, REGISTER, TSX } from "./node-app.mjs";

const WAYS = {
  alone: [...REGISTER],
  "by --require": ["--require", "aspect-weaver/register"],
  "before tsx": [...REGISTER, "--import", "tsx"],
  "after tsx": ["--import", "tsx", ...REGISTER],
  "as tsx --import": [TSX, ...REGISTER],
};

for (const type of ["commonjs", "module"]) {
  test(`${type}: advice runs and stack traces hold, whatever compiles`, (t) => {
    const project = nodeApp(type);
    for (const [way, flags] of Object.entries(WAYS)) checkRuns(t, project.node(...flags, "src/main.ts"), way);
  });
}
