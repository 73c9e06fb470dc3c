import test from "ava";
import { settled } from "../../builds/processes.mjs";
import { calledWith, GREETING, Starter } from "./starter.mjs";

const PACKAGES = Object.fromEntries(
  ["nx", "@nx/node", "@nx/js", "@nx/esbuild", "@nx/jest"].map((name) => [name, "24.0"]),
);
const GENERATE =
  "npx nx g @nx/node:app apps/api --bundler=esbuild --framework=none --unitTestRunner=jest --e2eTestRunner=none " +
  "--linter=none --no-interactive";

let workspace;

test.before((t) => {
  workspace = new Starter({
    "package.json": { name: "shop", devDependencies: { ...PACKAGES, typescript: "5.9" } },
    "nx.json": {},
  });
  workspace.install().shell(GENERATE);
  workspace.write({
    "apps/api/src/hello.ts": GREETING,
    "apps/api/src/hello.spec.ts": 'import { hello } from "./hello";\ntest("greets", () => void hello("Test"));',
    "apps/api/src/main.ts": `${workspace.read("apps/api/src/main.ts")}\nimport { hello } from "./hello";\nhello("Ada");\n`,
  });
  workspace.init(t);
});

test.serial("build, without bundling, in each configuration", (t) => {
  for (const configuration of ["production", "development"]) {
    workspace.shell(`npx nx build api -c ${configuration}`);
    t.regex(workspace.shell("node dist/apps/api/main.js"), calledWith("Ada"));
    t.is(workspace.read("dist/apps/api/main.js").includes("sourceMappingURL"), configuration === "development");
  }
});

test.serial("test", (t) => t.regex(workspace.shell("npx nx test api"), calledWith("Test")));

test.serial("serve", (t) =>
  workspace.serving("npx nx serve api", async (_, printed) => {
    t.true(await settled(() => calledWith("Ada").test(printed()), true), printed());
  }),
);
