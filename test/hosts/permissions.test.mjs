import test from "ava";
import { codeBlocks } from "../support/markdown.mjs";
import { Installation } from "./installed.mjs";

test("the recipe 'Permissions in Nest' builds with no warning, and prints what its page says", (t) => {
  const nest = ["common", "core", "platform-express"].map((name) => `@nestjs/${name}@12`);
  const installed = new Installation(...nest, "@types/node@20");
  t.log(installed.versionOf("@nestjs/core"));

  const blocks = codeBlocks("docs/reference/permissions-in-nest.md");
  const project = installed.project(
    Object.fromEntries(blocks.flatMap(({ file, code }) => (file ? [[file, code]] : []))),
    {
      config: {},
      options: { types: ["node"], declaration: true, experimentalDecorators: true, emitDecoratorMetadata: true },
    },
  );
  project.build();
  t.is(`${project.run().join("\n")}\n`, blocks.at(-1).code);
});
