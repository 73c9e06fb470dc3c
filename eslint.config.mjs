import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

const forbidImports = (files, patterns) => ({
  files,
  rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
});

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
    [{ group: ["**/transformer/**", "**/cli/**"], message: "Aspects run without the weaver." }],
  ),
  forbidImports(["transformer/**"], [HOSTS_COMPILER, above(["cli"])]),
  ...FLOORS.map((floor, index) =>
    forbidImports(
      [`transformer/${floor}/**`],
      [index < FLOORS.indexOf("program") ? NO_COMPILER : HOSTS_COMPILER, above([...FLOORS.slice(index + 1), "cli"])],
    ),
  ),
);
