import type { Signature } from "../runtime/api.js";

/** `shop.service.OrderService.place` */
export function qualifiedName({ declaringType, name }: Signature): string {
  return `${declaringType}.${name}`;
}

/** `OrderService.place` */
export function shortName({ declaringType, name }: Signature): string {
  return `${declaringType.slice(declaringType.lastIndexOf(".") + 1)}.${name}`;
}

/** The name of its parameter. `arg0` if that is destructured, or if there is none. */
export function argumentName({ parameterNames }: Signature, index: number): string {
  const name = parameterNames[index];
  return name && !/^[{[]/.test(name) ? name : `arg${index}`;
}

/** The names of a value's class and of its base classes, nearest first. Runs no getter. */
export function classNamesOf(value: object): string[] {
  const names: string[] = [];
  for (let link: unknown = Object.getPrototypeOf(value); link; link = Object.getPrototypeOf(link)) {
    const type: unknown = Object.getOwnPropertyDescriptor(link, "constructor")?.value;
    const name: unknown = typeof type === "function" && Object.getOwnPropertyDescriptor(type, "name")?.value;
    if (typeof name === "string" && name !== "") names.push(name);
  }
  return names;
}
