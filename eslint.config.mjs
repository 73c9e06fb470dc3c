import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

const forbidImports = (files, group, message, options = {}) => ({
  files,
  rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns: [{ group, message, ...options }] }] },
});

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
    files: ["{runtime,transformer,aspects,cli}/**/*.ts"],
    rules: {
      "@typescript-eslint/consistent-type-imports": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  // The public types say `any` where users' code must fit without casts.
  { files: ["runtime/**/*.ts"], rules: { "@typescript-eslint/no-explicit-any": "off" } },
  { files: ["fixtures/weave/**/*.ts"], rules: Object.fromEntries(ODD_ON_PURPOSE.map((rule) => [rule, "off"])) },
  forbidImports(["runtime/**"], ["*", "!.", "!./*"], "The runtime imports nothing else."),
  forbidImports(["transformer/**"], ["typescript"], "Use the compiler that the host hands over.", {
    allowTypeImports: true,
  }),
  forbidImports(
    ["transformer/{config,diagnostics,model,plan,pointcut}/**"],
    ["typescript", "**/compiler.js", "**/syntax.js", "**/program/**", "**/weave/**"],
    "This layer stays free of the compiler.",
  ),
);
