// A project whose aspect notes the role that `Requires` asks for.
import { Project } from "../support/project.mjs";

export const MODES = { standard: {}, experimental: { experimentalDecorators: true } };

/** Nest's composer and a decorator that only looks like one, with Nest's types. */
const NEST = {
  "node_modules/@nestjs/common/package.json": { name: "@nestjs/common" },
  "node_modules/@nestjs/common/index.js": `
    exports.applyDecorators = (...all) => (...args) => { for (const one of all) one(...args); };
    exports.SetMetadata = (key) => Object.assign(() => {}, { KEY: key });
    exports.UseGuards = exports.Get = exports.Inject = exports.Injectable = () => () => {};`,
  "node_modules/@nestjs/common/index.d.ts": `
    type Any = (target: any, key?: any, descriptor?: any) => void;
    export declare function applyDecorators(...decorators: Array<ClassDecorator | MethodDecorator>): Any;
    export declare const SetMetadata: (key: string, value: unknown) => Any & { KEY: string };
    export declare function UseGuards(...guards: unknown[]): Any;
    export declare const Get: (path?: string) => Any;
    export declare const Inject: () => Any;
    export declare const Injectable: () => Any;`,
};

export function guarded({ files, pointcut = "@annotation(Requires) || @within(Requires)", marker = "", ...settings }) {
  return new Project({
    config: {},
    ...settings,
    files: {
      ...NEST,
      "src/requires.ts": `
        import { defineAnnotation } from "aspect-weaver";
        export const Requires = defineAnnotation({ role: "clerk" }, { ${marker} });`,
      "src/guard.ts": `
        import { Aspect, Before, type JoinPoint } from "aspect-weaver";
        import { Requires } from "./requires.js";
        const asked: unknown[] = [];
        @Aspect() export class Guard {
          @Before(${JSON.stringify(pointcut)}) check(jp: JoinPoint) { asked.push(jp.annotation(Requires)?.role ?? "?"); }
        }
        export function rolesFor(run: () => unknown) { run(); return asked.splice(0).join() || "none"; }`,
      ...files,
    },
  });
}
