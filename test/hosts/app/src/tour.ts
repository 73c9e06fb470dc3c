import { assertWoven } from "aspect-weaver";
import { Orders } from "./shop/orders";
import { deliveries, price, reserve, shelves } from "./shop/stock";
import { trace } from "./trace";

export async function tour(): Promise<string[]> {
  assertWoven();
  const orders = new Orders("fresh");
  orders.describe("tea");
  await orders.place("tea");
  try {
    await orders.place("milk");
  } catch {
    trace.push("caught");
  }
  trace.push(reserve("coffee"), `${Math.max(...shelves())}`);
  for await (const day of deliveries()) trace.push(day);
  trace.push(`${orders.count * price()}`);
  return trace;
}
