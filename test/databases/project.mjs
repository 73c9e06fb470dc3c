import fs from "node:fs";
import path from "node:path";
import { pack, shell } from "../support/package.mjs";
import { CHECKOUT, Project } from "../support/project.mjs";
import { FOLDER, prismaClientFolder } from "./install.mjs";

/** A project with Nest's compiler options, the packed package, and all the libraries of this folder. */
export function installedProject(files) {
  const options = { types: ["node"], experimentalDecorators: true, emitDecoratorMetadata: true };
  const project = new Project({ files, options });
  installInto(project);
  return project;
}

/** The package is unpacked beside links to its dependencies and to the libraries, which are installed already. */
function installInto(project) {
  const home = project.path("node_modules", "aspect-weaver");
  fs.rmSync(home);
  fs.mkdirSync(home);
  shell(`tar --extract --gzip --strip-components=1 --file "${pack()}"`, home);
  const link = (target, name) => {
    fs.mkdirSync(path.dirname(project.path("node_modules", name)), { recursive: true });
    fs.symlinkSync(target, project.path("node_modules", name), "junction");
  };
  const dependenciesOf = (folder) =>
    Object.keys(JSON.parse(fs.readFileSync(path.join(folder, "package.json"))).dependencies);
  for (const name of [...dependenciesOf(home), "ts-patch"]) link(path.join(CHECKOUT, "node_modules", name), name);
  for (const name of dependenciesOf(FOLDER)) link(path.join(FOLDER, "node_modules", name), name);
  link(prismaClientFolder("postgresql"), "prisma-client");
}
