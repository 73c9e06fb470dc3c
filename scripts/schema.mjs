// What the build makes from the manifests of the bundled aspects.
import fs from "node:fs";

const readJson = (fileName) => JSON.parse(fs.readFileSync(fileName, "utf8"));

const bundledNames = () => fs.readdirSync("aspects").filter((name) => fs.existsSync(`aspects/${name}/manifest.json`));
const manifestOf = (name) => readJson(`aspects/${name}/manifest.json`);

/** aspects.schema.json, for editors: the schema of a config, with the names and the options of the bundled aspects. */
export function writeSchema() {
  const schema = readJson("transformer/config/config.schema.json");
  const names = bundledNames();
  const manifests = names.map(manifestOf);
  const { aspect } = schema.definitions;
  aspect.properties.use.anyOf = [
    { enum: names, enumDescriptions: manifests.map(({ description }) => description) },
    {},
  ];
  aspect.allOf = manifests.map(({ options = {} }, index) => ({
    if: { required: ["use"], properties: { use: { const: names[index] } } },
    then: { properties: { options } },
  }));
  fs.writeFileSync("aspects.schema.json", `${JSON.stringify(schema, undefined, 2)}\n`);
}

/** The module that aspects/option-schemas.d.ts declares. Not every bundler can import the manifests themselves. */
export function writeOptionSchemas() {
  const checkedPart = ({ type, enum: choices, minimum, maximum }) => ({ type, enum: choices, minimum, maximum });
  const optionsOf = (name) =>
    Object.entries(manifestOf(name).options?.properties ?? {}).map(([option, schema]) => [option, checkedPart(schema)]);
  const json = JSON.stringify(
    Object.fromEntries(bundledNames().map((name) => [name, Object.fromEntries(optionsOf(name))])),
  );
  fs.writeFileSync("dist/aspects/option-schemas.js", `exports.OPTION_SCHEMAS = ${json};\n`);
  fs.writeFileSync("dist/esm/aspects/option-schemas.js", `export const OPTION_SCHEMAS = ${json};\n`);
}
