import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

const forbidImports = (files, patterns) => ({
  files,
  rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
});

/** Each imports only those before it. cli/ and lsp/ come last, and may import each other. */
const LAYERS = ["transformer", "project", "setup", "integrations"];
const FRONT_ENDS = ["cli", "lsp"];
const layersAfter = (layer) => ({
  regex: `^(\\.\\./)+(${[...LAYERS.slice(LAYERS.indexOf(layer) + 1), ...FRONT_ENDS].join("|")})/`,
  message: `The layers import one way: ${[...LAYERS, FRONT_ENDS.join(" and ")].join(" < ")}.`,
});
const NO_SETUP = {
  regex: "(^|/)(setup/|setup\\.js$|tools\\.js$)",
  message: "A plugin starts with its host, and loads nothing of how init and doctor set it up.",
};

/** The folders of transformer/, from the bottom up. Those below program/ know nothing of the compiler. */
const FLOORS = ["diagnostics", "model", "pointcut", "config", "plan", "program", "weave"];
const above = (floors) => ({
  regex: `^(\\.\\./)+(${floors.join("|")})/`,
  message: "A floor imports only those below it.",
});
const NO_COMPILER = {
  regex: "^typescript$|\\.\\./(compiler|syntax)\\.js$",
  message: "This floor stays free of the compiler.",
};
const HOSTS_COMPILER = {
  regex: "^typescript$",
  message: "Use the compiler that the host hands over.",
  allowTypeImports: true,
};

/** What the code that weaving must not change is allowed to do. */
const ODD_ON_PURPOSE = [
  ...["no-var", "no-ex-assign", "no-unsafe-finally", "no-useless-assignment", "prefer-rest-params", "require-yield"],
  ...["no-unassigned-vars", "no-unsafe-optional-chaining"],
  ...[
    "no-explicit-any",
    "no-namespace",
    "no-require-imports",
    "no-unsafe-function-type",
    "no-unused-vars",
    "no-non-null-asserted-optional-chain",
  ].map((rule) => `@typescript-eslint/${rule}`),
];

export default defineConfig(
  { ignores: ["**/dist/", "**/build/", "fixtures/conformance/model/", "fixtures/released/*/woven/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["**/*.{ts,tsx,mts,cts}"],
    extends: [typescript.configs.recommended],
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] },
  },
  {
    files: ["{runtime,aspects,transformer,project,setup,integrations,cli,lsp}/**/*.ts"],
    rules: {
      "@typescript-eslint/consistent-type-imports": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  // The public types say `any` where users' code must fit without casts.
  { files: ["runtime/**/*.ts"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  { files: ["fixtures/weave/**/*.ts"], rules: Object.fromEntries(ODD_ON_PURPOSE.map((rule) => [rule, "off"])) },
  forbidImports(["runtime/*"], [{ regex: "^(?!\\./)", message: "The runtime imports nothing else." }]),
  forbidImports(
    ["runtime/*/**"],
    [{ regex: "^(?!\\.)|^\\.\\./\\.\\./", message: "The runtime imports nothing else." }],
  ),
  forbidImports(
    ["aspects/**"],
    [
      {
        group: [...LAYERS, ...FRONT_ENDS].map((folder) => `**/${folder}/**`),
        message: "Aspects run without the weaver.",
      },
    ],
  ),
  forbidImports(["transformer/**"], [HOSTS_COMPILER, layersAfter("transformer")]),
  ...FLOORS.map((floor, index) =>
    forbidImports(
      [`transformer/${floor}/**`],
      [
        index < FLOORS.indexOf("program") ? NO_COMPILER : HOSTS_COMPILER,
        above(FLOORS.slice(index + 1)),
        layersAfter("transformer"),
      ],
    ),
  ),
  ...LAYERS.slice(1).map((layer) => forbidImports([`${layer}/**`], [HOSTS_COMPILER, layersAfter(layer)])),
  {
    ...forbidImports(["integrations/**"], [HOSTS_COMPILER, layersAfter("integrations"), NO_SETUP]),
    ignores: ["integrations/tools.ts", "integrations/*/setup.ts", "integrations/nx/*"],
  },
  {
    files: ["{project,setup}/**"],
    rules: {
      "no-console": "error",
      "no-restricted-properties": [
        "error",
        ...["stdout", "stderr"].map((property) => ({ property, message: "Return the problem. The caller prints." })),
      ],
    },
  },
);
