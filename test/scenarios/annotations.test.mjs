import test from "ava";
import { weave } from "./scenario.mjs";

const DECORATOR_MODES = { standard: {}, experimental: { experimentalDecorators: true } };

const REQUEST_MAPPING = `
  export function RequestMapping(path: string, method = "GET") { return (...decorated: any[]) => {}; }`;

for (const [mode, options] of Object.entries(DECORATOR_MODES)) {
  test.serial(
    `${mode} decorators: a data-access error in a route becomes the error view, and others pass`,
    async (t) => {
      const { trace, OrderController, DataAccessError } = weave({
        options,
        files: {
          "src/RequestMapping.ts": REQUEST_MAPPING,
          "src/DataAccessError.ts": "export class DataAccessError extends Error {}",
          "src/OrderController.ts": `
          import { RequestMapping } from "./RequestMapping.js";
          export class OrderController {
            @RequestMapping("/orders") async list(error?: Error) { if (error) throw error; return "orders"; }
            async unmapped(error: Error): Promise<string> { throw error; }
          }`,
        },
        aspects: `
        import { DataAccessError } from "./DataAccessError.js";
        @Aspect() export class ErrorView {
          @Around("@annotation(RequestMapping) && target(controller)")
          async show(jp: ProceedingJoinPoint, controller: object) {
            try { return await jp.proceed(); } catch (error) {
              if (!(error instanceof DataAccessError)) throw error;
              trace.push(\`log \${controller.constructor.name}: \${error.message}\`, "notify");
              return "error";
            }
          }
        }`,
      });
      const controller = new OrderController();
      t.is(await controller.list(), "orders");
      t.is(await controller.list(new DataAccessError("down")), "error");
      await t.throwsAsync(controller.list(new TypeError()), { instanceOf: TypeError });
      await t.throwsAsync(controller.unmapped(new DataAccessError()), { instanceOf: DataAccessError });
      t.deepEqual(trace, ["log OrderController: down", "notify"]);
    },
  );

  test.serial(`${mode} decorators: before advice binds the route and logs its path`, (t) => {
    const { trace, OrderController } = weave({
      options,
      files: {
        "src/RequestMapping.ts": REQUEST_MAPPING,
        "src/OrderController.ts": `
          import { RequestMapping } from "./RequestMapping.js";
          const base = "/orders";
          export class OrderController {
            @RequestMapping(base) list() {}
            @RequestMapping(base + "/:id", "DELETE") cancel() {}
          }`,
      },
      aspects: `
        import type { RequestMapping } from "./RequestMapping.js";
        @Aspect() export class Routes {
          @Before("@annotation(route)") log(route: Annotation<typeof RequestMapping>) { trace.push([route.value, route.args]); }
        }`,
    });
    new OrderController().list();
    new OrderController().cancel();
    t.deepEqual(trace, [
      ["/orders", ["/orders"]],
      ["/orders/:id", ["/orders/:id", "DELETE"]],
    ]);
  });

  test.serial(`${mode} decorators: a home-made marker and a named pointcut record only the marked methods`, (t) => {
    const { trace, Importer, importAll } = weave({
      options,
      files: {
        "src/Importer.ts": `
          import { defineAnnotation } from "aspect-weaver";
          export const ErrorHandler = defineAnnotation();
          export class Importer {
            @ErrorHandler() marked() { throw new Error("marked"); }
            unmarked() { throw new Error("unmarked"); }
          }
          /** @ErrorHandler */
          export function importAll() { throw new Error("tagged"); }`,
      },
      aspects: `
        @Aspect() export class Recorder {
          @Pointcut("@annotation(ErrorHandler)") handled() {}
          @AfterThrowing("handled()", { throwing: "error" }) record(error: Error) { trace.push(error.message); }
        }`,
    });
    for (const call of [new Importer().marked, new Importer().unmarked, importAll]) t.throws(call);
    t.deepEqual(trace, ["marked", "tagged"]);
  });

  test.serial(
    `${mode} decorators: an annotation's values and defaults arrive, and an inactive one sends nothing`,
    (t) => {
      const { trace, Orders } = weave({
        options,
        files: {
          "src/annotations.ts": `
          import { defineAnnotation } from "aspect-weaver";
          export const Notify = defineAnnotation({ active: true, subject: "News", text: "Something happened" });
          export const Monitored = defineAnnotation({ team: "none" });`,
          "src/Orders.ts": `
          import { Monitored, Notify } from "./annotations.js";
          @Monitored({ team: "sales" }) export class Orders {
            @Notify({ subject: "Paid" }) pay() { return 1; }
            @Notify() ship() { return 2; }
            @Notify({ active: false }) pack() { return 3; }
            search(query: string) { return 4; }
          }`,
        },
        aspects: `
        import type { Monitored, Notify } from "./annotations.js";
        @Aspect() export class Notifications {
          @Before("@within(marker)") enter(marker: Annotation<typeof Monitored>) { trace.push(marker.value.team); }
          @AfterReturning("@annotation(notify)", { returning: "result" })
          send(notify: Annotation<typeof Notify>, result: number) {
            const { active, subject, text } = notify.value;
            if (active) trace.push(\`\${subject}: \${text} (\${result})\`);
          }
          @After("within(Orders) && args(query)") searched(query: string) { trace.push("searched " + query); }
        }`,
      });
      const orders = new Orders();
      t.deepEqual([orders.pay(), orders.ship(), orders.pack(), orders.search("tea")], [1, 2, 3, 4]);
      t.deepEqual(trace, [
        ...["sales", "Paid: Something happened (1)"],
        ...["sales", "News: Something happened (2)"],
        ...["sales"],
        ...["sales", "searched tea"],
      ]);
    },
  );
}
