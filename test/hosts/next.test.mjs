import test from "ava";
import { Running, settled } from "../builds/processes.mjs";
import { Installation } from "./installed.mjs";

const NEXT = "node_modules/next/dist/bin/next";
process.env.NEXT_TELEMETRY_DISABLED = "1";

const tagging = (method) => ({
  "aspects.config.json": {
    aspects: [
      {
        module: "./aspects/tag.ts",
        class: "Tag",
        advice: [
          { kind: "around", method, pointcut: "execution(* *(..)) && file('lib/**')" },
          { kind: "before", method: "look", pointcut: "execution(* *(..)) && file('app/orders/[id]/route.ts')" },
          { kind: "before", method: "look", pointcut: "execution(* *(..)) || execution(local * *(..))" },
          { kind: "around", method: "pass", pointcut: "execution(* *(..)) || execution(local * *(..))" },
        ],
      },
    ],
    exclude: ["next.config.ts", ".next"],
  },
});

const FILES = {
  ...tagging("tag"),
  "package.json": { name: "app", private: true },
  "next.config.ts": `
    import withAspects from "aspect-weaver/next";
    export default withAspects({ experimental: { useCache: true } });`,
  "tsconfig.json": {
    compilerOptions: {
      ...{ target: "es2017", lib: ["dom", "esnext"], module: "esnext", moduleResolution: "bundler", jsx: "react-jsx" },
      ...{ strict: true, noEmit: true, allowJs: true, skipLibCheck: true, isolatedModules: true },
      paths: { "@/*": ["./*"] },
    },
    include: ["next-env.d.ts", "**/*.ts", "**/*.tsx", ".next/types/**/*.ts"],
    exclude: ["node_modules"],
  },
  "aspects/tag.ts": `
    import type { JoinPoint, ProceedingJoinPoint } from "aspect-weaver";
    const mark = (value: any, tag: string) => (value instanceof Promise ? value.then((text) => text + tag) : value + tag);
    export class Tag {
      tag(jp: ProceedingJoinPoint) { return mark(jp.proceed(), "-tagged"); }
      other(jp: ProceedingJoinPoint) { return mark(jp.proceed(), "-other"); }
      pass(jp: ProceedingJoinPoint) { return jp.proceed([...jp.args]); }
      look(jp: JoinPoint) { if (jp.signature.name === "none") console.log(jp.args, jp.target); }
    }`,
  "lib/plain.ts": "export function plain(name: string) { return name; }",
  "lib/actions.ts": `"use server";
    export async function save(name: string, suffix = "") { return name + suffix; }
    export const remove = async (name: string) => name;`,
  "lib/cached.ts": 'export async function cached(name: string) {\n  "use cache";\n  return name;\n}',
  "lib/all-cached.ts": '"use cache";\nexport async function allCached(name: string) { return name; }',
  "app/layout.tsx": `
    export default function Layout({ children }: { children: React.ReactNode }) { return <html><body>{children}</body></html>; }`,
  "app/(shop)/client.tsx": `// A comment may stand first.
    "use client";
    import { useState } from "react";
    import { plain } from "@/lib/plain";
    export function Client() { const [text] = useState(plain("client")); return <p>{text}</p>; }`,
  "app/(shop)/page.tsx": `
    import { remove, save } from "@/lib/actions";
    import { allCached } from "@/lib/all-cached";
    import { cached } from "@/lib/cached";
    import { Client } from "./client";
    export default async function Page() {
      const texts = await Promise.all([save("save"), remove("remove"), cached("cached"), allCached("all")]);
      async function submit(form: FormData) {
        "use server";
        console.log(texts, form.get("name"));
      }
      return <form action={submit}>{texts.map((text) => <p key={text}>{text}</p>)}<Client /></form>;
    }`,
  "app/orders/[id]/route.ts": `
    import { plain } from "@/lib/plain";
    export function GET() { return new Response("<p>" + plain("route") + "</p>"); }`,
  "middleware.ts": `
    import { NextResponse } from "next/server";
    import { plain } from "@/lib/plain";
    export function middleware() { return new NextResponse("<p>" + plain("edge") + "</p>"); }
    export const config = { matcher: "/edge" };`,
};

const NAMES = ["save", "remove", "cached", "all", "client", "route", "edge"];

let installation;

test.before((t) => {
  installation = new Installation("next@16", "react", "react-dom", "typescript@6.0", "@types/react", "@types/node@20");
  t.log(installation.versionOf("next"));
});

/** Gives a function that waits for all pages to show their names with this tag. */
async function serve(t, project, ...command) {
  const server = new Running(t, project, NEXT, ...command, "--hostname", "127.0.0.1", "--port", "0");
  const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(await server.until(/http:\/\/127\.0\.0\.1:\d+[^]*Ready/));
  const textsOf = async (page) => (await (await fetch(url + page)).text()).match(/(?<=<p>)[\w-]+(?=<\/p>)/g);
  const look = async () => (await Promise.all(["/", "/orders/7", "/edge"].map(textsOf))).flat();
  const shows = async (tag) => {
    const expected = NAMES.map((name) => `${name}-${tag}`);
    t.deepEqual(await settled(look, expected), expected, server.output);
  };
  return { server, shows, url };
}

for (const bundler of ["--turbopack", "--webpack"]) {
  test.serial(`next build ${bundler} weaves actions, caches, client code and the edge`, async (t) => {
    const project = installation.atHome(FILES);
    const { status, stdout, stderr } = project.node(NEXT, "build", bundler);
    t.is(status, 0, stdout + stderr);
    await (await serve(t, project, "start")).shows("tagged");
  });

  test.serial(`an error fails next build ${bundler}`, (t) => {
    const { status, stdout, stderr } = installation
      .atHome({ ...FILES, ...tagging("missing") })
      .node(NEXT, "build", bundler);
    t.deepEqual([status, /TS97022/.test(stdout + stderr)], [1, true]);
  });

  test.serial(`next dev ${bundler} follows the config, and recovers from a broken one`, async (t) => {
    const project = installation.atHome(FILES);
    const { server, shows, url } = await serve(t, project, "dev", bundler);
    await shows("tagged");
    project.write(tagging("missing"));
    t.is(await settled(async () => (await fetch(url)).status, 500), 500);
    await server.until(/TS97022/);
    project.write(tagging("other"));
    await shows("other");
  });
}
