// The whole path of a web route: its own, after those under which its router is mounted. Routers are told by how they
// are used, as the frameworks agree on that, and a path that the source does not show is left out.
import type * as TS from "typescript";
import { groupBy } from "../../collections.js";
import { isMemberAccess, unwrap } from "../../syntax.js";
import { constantKey, constantValue, declarationAt, definitionOf, propertiesOf } from "../constants.js";
import { perChecker, type ProgramContext, recordCrossFileRead } from "../context.js";
import { receiverOf } from "../types/holders.js";
import type { Call } from "./callees.js";
import { inProject, returnedBy, valuesOf } from "./values.js";

const METHODS = ["get", "post", "put", "patch", "delete", "del", "head", "options", "all", "query", "search"];
/** They give back the router that they are called on. */
const CHAINED = [...METHODS, "use", "route", "on", "openapi", "onError", "notFound", "routes", "withTypeProvider"];

/** A router that is put under a path of another. `prefix` is undefined where it is no constant. */
interface Mount {
  readonly router: TS.Node;
  readonly parent: TS.Expression;
  readonly prefix: string | undefined;
}

/** `get /api/:id`, if the call adds a route. Several paths are joined by commas. */
export function routeName(context: ProgramContext, call: Call): string | undefined {
  const receiver = receiverOf(context.ts, call);
  const [method, path] = (receiver && methodAndPath(context, call)) ?? [];
  const paths = path && pathsIn(context, path);
  if (!receiver || method === undefined || !paths) return undefined;
  const prefix = prefixOf(context, receiver, []) ?? "";
  return `${method} ${paths.map((own) => joined(prefix, own)).join(",")}`;
}

function methodAndPath(context: ProgramContext, call: Call): [string, TS.Expression | undefined] | undefined {
  const { ts } = context;
  const [name = "", first] = [methodOf(context, call), call.arguments?.[0]];
  if (name === "openapi") {
    const route = first && optionsIn(context, first);
    const written = route?.get("method");
    const method = written && constantValue(context, written);
    return typeof method === "string" ? [method, route?.get("path")] : undefined;
  }
  if (!METHODS.includes(name)) return undefined;
  // `app.route("/orders").get(...).post(...)` has the path further up.
  for (let link: TS.Expression | undefined = call; link && ts.isCallExpression(link); link = receiverOf(ts, link)) {
    if (methodOf(context, link) === "route" && link.arguments.length === 1) return [name, link.arguments[0]];
  }
  return [name, first];
}

function methodOf(context: ProgramContext, call: Call): string | undefined {
  const callee = unwrap(context.ts, call.expression);
  return isMemberAccess(context.ts, callee) ? constantKey(context, callee) : undefined;
}

/** The properties of `{ ... }`, also in `createRoute({ ... })`. */
function optionsIn(context: ProgramContext, node: TS.Expression): Map<string, TS.Expression> | undefined {
  const { ts } = context;
  const value = definitionOf(context, node);
  const object = ts.isCallExpression(value) && value.arguments[0] ? definitionOf(context, value.arguments[0]) : value;
  return ts.isObjectLiteralExpression(object) ? propertiesOf(context, object) : undefined;
}

/** Of a constant, a regular expression or a list of those. A query such as `db.get("SELECT ...")` has none. */
function pathsIn(context: ProgramContext, node: TS.Expression): string[] | undefined {
  const { ts } = context;
  const value = definitionOf(context, node);
  const paths = (ts.isArrayLiteralExpression(value) ? value.elements : [value]).map((item) => {
    const one = definitionOf(context, item);
    if (ts.isRegularExpressionLiteral(one)) return one.text;
    return ts.isFunctionLike(one) ? undefined : constantValue(context, one);
  });
  const isPath = (path: unknown): path is string => typeof path === "string" && /^(?:[/*]|$)/.test(path);
  return paths.length > 0 && paths.every(isPath) ? paths : undefined;
}

function joined(prefix: string, path: string): string {
  const start = prefix.replace(/\/$/, "");
  return start && (path === "/" || path === "") ? start : start + path;
}

/** Undefined where it cannot be told, as for a router that is mounted twice. */
function prefixOf(context: ProgramContext, written: TS.Expression, seen: readonly TS.Node[]): string | undefined {
  const [router, ...rivals] = routersOf(context, written);
  if (!router || rivals.length > 0 || seen.includes(router)) return undefined;
  const [mount, ...others] = mountsByRouter(context).get(router) ?? [];
  const outer = mount && prefixOf(context, mount.parent, [...seen, router]);
  const own = ownPrefixOf(context, router, [...seen, router]);
  if (!mount) return own;
  if (others.length > 0 || outer === undefined || mount.prefix === undefined || own === undefined) return undefined;
  return joined(joined(outer, mount.prefix), own);
}

/** Of Hono's `app.basePath("/api")`, and Koa's `new Router({ prefix: "/api" })`. */
function ownPrefixOf(context: ProgramContext, router: TS.Node, seen: readonly TS.Node[]): string | undefined {
  const { ts } = context;
  const [first] = (ts.isCallOrNewExpression(router) && router.arguments) || [];
  if (!first || !ts.isCallOrNewExpression(router)) return "";
  const base = methodOf(context, router) === "basePath" ? receiverOf(ts, router) : undefined;
  if (!base) return ts.isNewExpression(router) ? prefixOption(context, first) : "";
  const [outer, path] = [prefixOf(context, base, seen), onlyPathIn(context, first)];
  return outer === undefined || path === undefined ? undefined : joined(outer, path);
}

function prefixOption(context: ProgramContext, options: TS.Expression | undefined): string | undefined {
  const prefix = options && optionsIn(context, options)?.get("prefix");
  return prefix ? onlyPathIn(context, prefix) : "";
}

function onlyPathIn(context: ProgramContext, node: TS.Expression): string | undefined {
  const [path, ...others] = pathsIn(context, node) ?? [];
  return others.length === 0 ? path : undefined;
}

/** The code that makes the router. For the instance that a Fastify plugin is given, that is the plugin. */
function routersOf(context: ProgramContext, written: TS.Expression): TS.Node[] {
  const { ts } = context;
  const reached = new Set<TS.Node>([written]);
  const routers = new Set<TS.Node>();
  for (const node of reached) {
    const values = valuesOf(context, [node]);
    const parameter = values.length === 0 && ts.isIdentifier(node) ? declarationAt(context, node) : undefined;
    if (parameter && ts.isParameter(parameter)) routers.add(parameter.parent);
    for (const value of values) {
      const sources = ts.isCallExpression(value) ? sourcesOf(context, value) : [];
      if (sources.length === 0) routers.add(value);
      for (const source of sources) reached.add(source);
    }
  }
  return [...routers];
}

/** The router that a call passes on, or what a function of the project makes. */
function sourcesOf(context: ProgramContext, call: TS.CallExpression): TS.Node[] {
  const receiver = CHAINED.includes(methodOf(context, call) ?? "") && receiverOf(context.ts, call);
  return receiver ? [receiver] : returnedBy(context, call);
}

const mountsByRouter = perChecker((context, _: void) => {
  // Any function may mount a router of another file.
  for (const file of context.build.compiled) recordCrossFileRead(context, file);
  const mounts = inProject(context).calls.flatMap((call) => mountsIn(context, call));
  return groupBy(mounts, ({ router }) => router);
});

/** `app.use("/api", router)`, `app.route("/api", router)` and `app.register(plugin, { prefix: "/api" })` */
function mountsIn(context: ProgramContext, call: Call): Mount[] {
  const { ts, checker } = context;
  const [parent, [first, ...rest] = []] = [receiverOf(ts, call), call.arguments];
  const method = ts.isPropertyAccessExpression(call.expression) ? call.expression.name.text : "";
  if (!parent || !first || !["use", "route", "register"].includes(method)) return [];
  const under = (prefix: string | undefined, mounted: readonly TS.Expression[]): Mount[] =>
    mounted.flatMap((one) => routersOf(context, one)).map((router) => ({ router, parent, prefix }));

  if (method === "register") return under(prefixOption(context, rest[0]), [first]);
  const hasPath = rest.length > 0 && checker.getTypeAtLocation(first).getCallSignatures().length === 0;
  return hasPath ? under(onlyPathIn(context, first), rest) : under("", [first, ...rest]);
}
