// passedto, exportedfrom and directive
import { testSelections } from "./probe.mjs";

// Each function files itself under its label, so that the probe can call it whoever was given it.
testSelections(
  "passedto",
  {
    files: {
      "src/tools.ts": `
        export type Run = (...args: any[]) => any;
        export const calls: Record<string, Run> = {};
        export const as = <F extends Run>(label: string, run: F): F => (calls[label] = run);
        export const chain = (...runs: Run[]): Run => runs[0];
        export class Router {
          inPlace(...values: unknown[]) {}
          named(...values: unknown[]) {}
          method(...values: unknown[]) {}
          literal(...values: unknown[]) {}
          table(...values: unknown[]) {}
          unrelated(...values: unknown[]) {}
          chained(...values: unknown[]) {}
          made(...values: unknown[]) {}
          swapped(...values: unknown[]) {}
          route(options: unknown) {}
        }
        export class SubRouter extends Router {}`,
      "src/parts.ts": `
        import { as } from "./tools";
        export function declared(): void;
        export function declared() {}
        export const wrapped = as("wrapped", () => {});
        export default function () {}
        export const object = { member() {}, sibling() {} };
        export interface Controller { list(): void }
        export class First implements Controller { list() {} }
        export class Base { show() {} field = () => {}; assigned: () => void; constructor() { this.assigned = () => {}; } }
        export class Sub extends Base {}
        export class Other extends Base { override show() {} }
        export const factory = (name: string) => { return () => name; };
        export const controllerOf = (): Controller => ({ list() {} });`,
      "src/main.ts": `
        import byDefault, * as parts from "./parts";
        import { type Controller, declared as renamed, factory, First, object, Other, Sub, wrapped } from "./parts";
        import { as, calls, chain, type Run, SubRouter } from "./tools";
        export { calls };
        const router = new SubRouter();
        router.inPlace(as("arrow", () => {}), as("expression", function own() {}), router ? as("branch", () => {}) : 0);

        const { member } = object;
        const alias = wrapped;
        let circular: Run = () => {};
        circular = circular;
        router.named(renamed, alias, byDefault, member, circular);

        const [first, sub, other]: [Controller, Sub, Other] = [new First(), new Sub(), new Other()];
        const built = parts.controllerOf();
        router.method(first.list.bind(first), sub.show, sub.field, sub["assigned"], built.list);

        const listed = [as("element", () => {})];
        const options = { nested: { deep() {} }, shorthand: parts.declared };
        router.literal(listed, ...[as("spread", () => {})], { ...options });

        const routes: { run: Run }[] = [{ run: as("row", () => {}) }];
        for (const { run } of routes) router.table(run);
        [{ run: as("each", () => {}) }].forEach((row) => router.table(row.run));
        function add(run: Run) { router.table(run); }
        add(as("forwarded", () => {}));
        const addAll = (...runs: Run[]) => router.table(...runs);
        addAll(as("rest", () => {}));
        const byName: Record<string, Run> = { one: as("keyed", () => {}) };
        for (const name in byName) router.table(byName[name]);
        for (const method of ["table", "swapped"] as const) router[method](as("computed", () => {}));

        let [left, right]: Run[] = [];
        left = as("left", () => {});
        right = left;
        left = right;
        router.table(left);
        router.swapped(right);
        let link: { next?: typeof link; run?: Run } | undefined = { next: {} };
        while (link) { router.swapped(link.run); link = link.next; }

        router.unrelated([1].map(as("mapper", (id) => id)), factory("x"), object.sibling.name, () => object.sibling());

        router.chained("/", as("middleware", () => {}), [chain(as("link", () => {}), as("end", () => {}))]);
        router.chained("/", [as("guarded", () => {})], as("onError", (error, request, response, next) => {}));
        router.made(factory("x"));
        router.route({ before: as("hook", () => {}), handler: as("handler", () => {}) });

        Object.assign(calls, {
          declared: renamed, byDefault, member, sibling: object.sibling, circular, first: first.list, base: sub.show,
          other: other.show, field: sub.field, assigned: sub.assigned, built: built.list, deep: options.nested.deep,
          product: factory("x"),
        });`,
    },
    config: { exclude: ["src/tools.ts"], unmatched: "ignore" },
  },
  {
    "passedto(* Router.inPlace(..))": "arrow expression branch",
    "passedto(* named(..))": "wrapped declared byDefault member circular",
    "passedto(* method(..))": "first base field assigned built",
    "passedto(* literal(..))": "element spread declared deep",
    "passedto(* table(..))": "row each forwarded rest keyed computed left",
    "passedto(* swapped(..))": "computed left",
    "passedto(* unrelated(..))": "",
    "passedto(* chained(..))": "middleware link end guarded onError",
    "passedto(* chained(..), last)": "end guarded",
    "passedto(* made(..), last)": "product",
    "passedto(* route(..))": "hook handler",
    "passedto(* route(..), { handler })": "handler",
    "passedto(* inPlace(..)) && !execution(* 'as arrow'(..))": "expression branch",
    "!passedto(* Router.*(..)) && within(parts.*)": "",
    "passedto(* First.inPlace(..))": "",
  },
);

testSelections(
  "exports and directives",
  {
    files: {
      "src/shared.ts": `
        export const wrap = <F>(run: F): F => run;
        export function list() {}
        export function remove() {}`,
      "src/app/route.ts": `
        import { list, wrap } from "../shared";
        export { remove as DELETE } from "../shared";
        export const GET = wrap(list);
        export const POST = wrap(() => {});
        export function helper() {}`,
      "src/actions.ts": `"use server";
        import { wrap } from "./shared";
        export function save() {}
        export const send = wrap(() => {});
        function hidden() {}
        export const holder = { hidden };`,
      "src/main.ts": `
        import { holder, save, send } from "./actions";
        import { DELETE, GET, helper, POST } from "./app/route";
        function page() { return [function () { 'use server'; }, () => { "use cache"; }]; }
        const [inline, cached] = page();
        export const calls = { GET, POST, DELETE, helper, save, send, hidden: holder.hidden, inline, cached };`,
    },
  },
  {
    "exportedfrom('**/route.ts', GET, POST, DELETE)": "GET POST DELETE",
    "exportedfrom('src/app', *)": "GET POST DELETE helper",
    "directive('use server')": "save send inline",
    'directive("use cache")': "cached",
  },
);
