import fs from "node:fs";
import path from "node:path";
import { CHECKOUT, filesUnder, Project } from "../support/project.mjs";

const read = (name) => fs.readFileSync(path.join(CHECKOUT, name), "utf8");

/** A copy of the shop and of the root's two configs, in a folder of its own, with `files` laid over it. */
export function shopProject(files = {}) {
  return new Project({
    config: read("aspects.config.json"),
    files: { "tsconfig.json": read("tsconfig.json"), ...filesUnder("fixtures/shop", "fixtures/shop/"), ...files },
    packages: ["@electric-sql/pglite", "@types/node", "fastify", "zod"],
  });
}
