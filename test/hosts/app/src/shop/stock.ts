import { SoldOut } from "./service";

export async function take(item: string) {
  if (item === "milk") throw new SoldOut(item);
  return `one ${item}`;
}

export const reserve = (item: string): string => {
  throw new SoldOut(item);
};

export function* shelves() {
  yield 1;
  yield 2;
}

export async function* deliveries() {
  yield "monday";
}

/** @Cached */
export function price(): number {
  return 3;
}
