// Plans the project in the current folder as a dev server does, and again after each edit. Prints the times.
const fs = require("node:fs");
const path = require("node:path");
const { openWorkspace } = require("../../dist/project/plans/make-plans.js");
const { TARGETS } = require("../../dist/project/plans/targets.js");

const { name, file, after, repeats } = JSON.parse(process.argv[2]);
const source = fs.readFileSync(file, "utf8");
if (!source.includes(after)) throw new Error(`${file} has no "${after}".`);
const workspace = openWorkspace({ tsconfig: path.resolve(`tsconfig.${name}.json`), target: TARGETS.bundler });

function timePlan() {
  const start = performance.now();
  const isNews = workspace.refresh();
  const [{ errors, weaver }] = workspace.snapshot.planAll();
  const time = performance.now() - start;
  if (errors || weaver.analysis.plan.files.size === 0) throw new Error(`Nothing was planned. ${errors}`);
  return { isNews, time };
}

const times = [timePlan().time];
while (times.length <= repeats) {
  fs.writeFileSync(file, source.replace(after, `${after}u !== ${times.length} && `));
  const { isNews, time } = timePlan();
  if (!isNews) throw new Error("The edit was not seen.");
  times.push(time);
}
fs.writeFileSync(file, source);
console.log(JSON.stringify(times));
