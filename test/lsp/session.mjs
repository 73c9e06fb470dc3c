// The application of the command line's tests, with an aspect in decorators beside those of the config.
import { CONFIG as BASE, orders } from "../cli/orders.mjs";
import { Client } from "./client.mjs";

export const CONFIG = "aspects.config.json";
export const SERVICE = "src/shop/OrderService.ts";
export const GUARD = "src/Guard.ts";

const GUARD_TEXT = `import { Aspect, Before, Pointcut } from "aspect-weaver";
@Aspect({ order: 0 })
export class Guard {
  @Pointcut("execution(* save(..))")
  saving() {}
  @Before("saving() && within(OrderService)")
  check() {}
}
`;

export function shop({ config = BASE, files } = {}) {
  return orders({ config, files: { [GUARD]: GUARD_TEXT, ...files } });
}

export async function start(t, folder, params) {
  const client = new Client(folder);
  t.teardown(() => client.process.kill());
  client.capabilities = await client.initialize(params);
  return client;
}

/** One server for all the tests of a file, which run in turn. Each finds these files open, as they are on disk. */
export function share(test, project, names, params) {
  const client = new Client(project.folder);
  test.before(() => client.initialize(params));
  test.beforeEach(() => {
    for (const name of names) client.open(name);
  });
  test.afterEach.always(() => {
    for (const name of names) client.close(name);
  });
  test.after.always(() => void client.process.kill());
  return client;
}
