import { testDiagnostic } from "./expect.mjs";

const withAdvice = (advice) => `{ "aspects": [{ "module": "./src/Log.ts", "class": "Log", "advice": [${advice}] }] }`;

const CASES = {
  "a missing config": [
    { files: { "aspect.config.json": {} } },
    "error TS97001: Cannot find the aspect-weaver config '/aspects.config.json'. Did you mean 'aspect.config.json'? Create it, or give its path as \"config\" in the tsconfig's plugin entry.",
  ],
  "a malformed config": [
    { config: `{\n  "aspects": []\n  ‸"declare": []\n}` },
    "error TS97002: The config is not valid JSON: expected ','.",
  ],
  "an unknown key": [{ config: `{ ‸"aspcets": [] }` }, "error TS97003: Unknown key 'aspcets'. Did you mean 'aspects'?"],
  "a value of the wrong type": [
    { config: `{ "aspects": ‸{} }` },
    "error TS97003: 'aspects' must be an array, not an object.",
  ],
  "an unknown kind": [
    { config: withAdvice(`{ "kind": ‸"befor", "method": "log", "pointcut": "within(*)" }`) },
    "error TS97003: 'kind' cannot be 'befor'. Did you mean 'before'?",
  ],
  "advice with no pointcut": [
    { config: withAdvice(`{ "kind": "before", "method": ‸"log" }`) },
    "error TS97003: This advice has no 'pointcut'. Give one here, or on its aspect.",
  ],
  "a base that is missing": [
    { config: `{ "extends": ‸"./base.json" }` },
    "error TS97001: Cannot find the config './base.json' to extend. Give a path relative to this file, or an installed package.",
  ],
  "a config over 5 MB": [
    { config: `‸{${" ".repeat(5 * 1024 * 1024)}}` },
    "error TS97004: The config has 5242882 bytes, and the limit is 5 MB.",
  ],
};

for (const [title, [settings, expected]] of Object.entries(CASES)) testDiagnostic(title, settings, expected);
