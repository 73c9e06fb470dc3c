// An application of any size. Its packages, and so the share of it that each pointcut selects, are the same at all sizes.
import { range } from "../repeat.mjs";

const PACKAGES = 50;
const CLASSES_PER_FILE = 5;

const POINTCUT_SHAPES = [
  (area) => `execution(public * app.area${area}..*Service.*(..))`,
  (area) => `execution(* Port${area}+.find*(..))`,
  (area) => `within(app.area${area}..*) && args(Entity${area}, ..)`,
  (area) => `@annotation(Audited${area})`,
  (area) => `execution(Promise<Entity${area}> *(..))`,
  (area) => `execution(!private * *(..)) && target(Base${area}) && file("src/app/area${area}/**")`,
  (area) => `bean(area${area}Part*Service) && !execution(* count(..))`,
];

export const POINTCUTS = range(PACKAGES).map((area) => POINTCUT_SHAPES[area % POINTCUT_SHAPES.length](area));

const writeBase = (area) => `
export class Entity${area} {
  constructor(readonly id: number, readonly name: string) {}
}

export interface Port${area} {
  find(id: number): Entity${area} | undefined;
}

export abstract class Base${area} {
  protected readonly entities = new Map<number, Entity${area}>();
}
`;

const writeClass = (area, part) => `
export class Area${area}Part${part}Service extends Base${area} implements Port${area} {
  find(id: number): Entity${area} | undefined {
    return this.entities.get(id + ${part});
  }

  /** @Audited${area} */
  save(entity: Entity${area}, overwrite = false): void {
    if (!overwrite && this.find(entity.id)) throw new Error("Duplicate " + entity.name);
    this.entities.set(entity.id, entity);
  }

  async load(id: number): Promise<Entity${area}> {
    return this.find(id) ?? new Entity${area}(id, await Promise.resolve("part ${part}"));
  }

  count(prefix: string) {
    return [...this.entities.values()].filter(({ name }) => name.startsWith(prefix)).length;
  }
}
`;

function writeFile(index) {
  const area = index % PACKAGES;
  const classes = range(CLASSES_PER_FILE).map((place) => writeClass(area, index * CLASSES_PER_FILE + place));
  const imports = `import { Base${area}, Entity${area}, type Port${area} } from "./base.js";\n`;
  return [`app/area${area}/services${index}.ts`, imports + classes.join("")];
}

export function generateClasses(classes) {
  const bases = range(PACKAGES).map((area) => [`app/area${area}/base.ts`, writeBase(area)]);
  return Object.fromEntries([...bases, ...range(classes / CLASSES_PER_FILE).map(writeFile)]);
}
