// Changes the options that all uses of an aspect start from.
import { isObject } from "../runtime/look.js";
import { shared } from "../runtime/state.js";
import { copiesByName } from "./copies.js";
import { checkErrorRules } from "./error-table.js";
import { OPTION_SCHEMAS, type OptionSchema } from "./option-schemas.js";
import { checkList, configuration, configured } from "./options.js";

type Values = Record<string, unknown>;

/** One or more calls of `configureAspects`, or what an application has set for as long as it is open. */
interface Contribution {
  readonly values: Map<string, unknown>;
  readonly isTemporary: boolean;
}

/** A later one goes over an earlier one. */
const contributions = /* @__PURE__ */ shared("configuration sources", (): Contribution[] => []);

/** Merges key by key into what is configured. A list takes the place of the one before. */
export function configure(options: object): void {
  check(options);
  const all = contributions();
  if (all.at(-1)?.isTemporary !== false) all.push({ values: new Map(), isTemporary: false });
  mergeInto((all.at(-1) as Contribution).values, Object.entries(options));
  update();
}

/** Like `configure`, until the function that it returns is called. `defaults` go below all that is configured. */
export function configureUntilUndone(options: object, defaults: object): () => void {
  check(options);
  const [above, below] = [options, defaults].map((values): Contribution => {
    return { values: mergeInto(new Map(), Object.entries(values)), isTemporary: true };
  }) as [Contribution, Contribution];
  const all = contributions();
  all.unshift(below);
  all.push(above);
  update();
  return () => {
    all.splice(0, all.length, ...all.filter((one) => one !== above && one !== below));
    update();
  };
}

function update(): void {
  const state = configuration();
  const entries = contributions().flatMap(({ values }) => [...values]);
  state.values = mergeInto(new Map(), entries);
  state.version++;
}

function mergeInto(values: Map<string, unknown>, entries: readonly [string, unknown][]): Map<string, unknown> {
  for (const [name, value] of entries) {
    if (value === undefined) continue;
    values.set(name, Array.isArray(value) ? value : { ...(values.get(name) as Values), ...value });
  }
  return values;
}

/** Runs before anything is changed, so a call that is refused changes nothing. */
function check(options: object): void {
  if (!isRecord(options)) refuse("takes an object, with the names of aspects as its keys");
  const names = [...new Set(["errors", ...Object.keys(OPTION_SCHEMAS), ...copiesByName().keys()])];
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name))
      refuse(`knows no aspect "${name}". It takes ${names.join(", ")}, and others once they are imported`);
    if (value === undefined) continue;
    if (name === "errors") checkErrorRules(value);
    else checkAspect(name, value);
  }
}

function checkAspect(name: string, options: unknown): void {
  if (!isRecord(options)) refuse(`takes an object of options as "${name}"`);
  const schemas = OPTION_SCHEMAS[name];
  for (const [option, value] of Object.entries(options)) {
    if (schemas && !Object.hasOwn(schemas, option)) {
      refuse(`knows no option "${option}" of ${name}. It takes ${Object.keys(schemas).join(", ")}`);
    }
    checkList(name, option, value);
    const wanted = value === undefined ? undefined : whatIsWanted(schemas?.[option] ?? {}, value);
    if (wanted) refuse(`needs ${wanted} as the option "${option}" of ${name}, and got ${describe(value)}`);
    if (configuration().inUse.get(name)?.has(option) && value !== configured<Values>(name)?.[option]) {
      refuse(`cannot change the option "${option}" of ${name}, which a call has used. Set it before the first call`);
    }
  }
}

/** Undefined if the value fits. A schema speaks of JSON, so it has no say about a function. */
function whatIsWanted({ type, enum: choices, minimum, maximum }: OptionSchema, value: unknown): string | undefined {
  if (typeof value === "function") return undefined;
  if (choices && !choices.includes(value)) return `one of ${choices.map(describe).join(", ")}`;
  const types = [type ?? []].flat();
  if (types.length > 0 && !types.some((one) => hasType(value, one))) return `a value of the type ${types.join(" or ")}`;
  if (typeof value !== "number") return undefined;
  if (minimum !== undefined && value < minimum) return `at least ${minimum}`;
  return maximum !== undefined && value > maximum ? `at most ${maximum}` : undefined;
}

function hasType(value: unknown, type: string): boolean {
  if (type === "integer") return Number.isInteger(value) || value === Infinity;
  if (type === "array") return Array.isArray(value);
  if (type === "object") return isRecord(value);
  return type === "null" ? value === null : typeof value === type && !Number.isNaN(value);
}

function isRecord(value: unknown): value is Values {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function describe(value: unknown): string {
  if (isObject(value)) return Array.isArray(value) ? "a list" : "an object";
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

function refuse(problem: string): never {
  throw new TypeError(`aspect-weaver: configureAspects ${problem}.`);
}
