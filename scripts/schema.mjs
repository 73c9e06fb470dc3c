// aspects.schema.json, for editors: the schema of a config, with the names and the options of the bundled aspects.
import fs from "node:fs";

const readJson = (fileName) => JSON.parse(fs.readFileSync(fileName, "utf8"));

export function writeSchema() {
  const schema = readJson("transformer/config/config.schema.json");
  const names = fs.readdirSync("aspects").filter((name) => fs.existsSync(`aspects/${name}/manifest.json`));
  const manifests = names.map((name) => readJson(`aspects/${name}/manifest.json`));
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
