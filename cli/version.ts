import { createRequire } from "node:module";

export const { version: VERSION } = createRequire(__filename)("aspect-weaver/package.json") as { version: string };
