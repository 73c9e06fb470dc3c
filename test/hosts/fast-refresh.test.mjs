// React's Fast Refresh, in Chromium: a component under around advice keeps its state, and survives a new hook.
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { chromium } from "playwright-core";
import { tsconfig } from "../builds/layouts.mjs";
import { Running, settled } from "../builds/processes.mjs";
import { Installation } from "./installed.mjs";

const NAMES = ["Halved", "HalvedArrow", "HalvedMemo", "Timed", "After", "Moved", "MovedArrow", "MovedByHook"];

const components = (label, moreHooks = "") => {
  const counter = `${moreHooks} const [count, setCount] = useState(0);`;
  const body = (hooks = counter) =>
    `{ ${hooks} return <button id={id} onClick={() => setCount(count + 1)}>${label} {count}</button>; }`;
  return `
    import { memo, useRef, useState } from "react";
    type Props = { id: string };
    export function Halved({ id }: Props) ${body()}
    export const HalvedArrow = ({ id }: Props) => ${body()};
    export const HalvedMemo = memo(({ id }: Props) => ${body()});
    export function Timed({ id }: Props) ${body()}
    export function After({ id }: Props) ${body()}
    export function Moved({ id }: Props) ${body()}
    export const MovedArrow = ({ id }: Props) => ${body()};
    function useMovedCounter() { ${counter} return [count, setCount] as const; }
    export function MovedByHook({ id }: Props) ${body("const [count, setCount] = useMovedCounter();")}`;
};

const APP = {
  "tsconfig.json": tsconfig({ module: "esnext", moduleResolution: "bundler", jsx: "react-jsx", noEmit: true }),
  "vite.config.mjs": `
    import react from "@vitejs/plugin-react";
    import aspectWeaver from "aspect-weaver/vite";
    export default { plugins: [aspectWeaver(), react()], cacheDir: ".cache", server: { host: "127.0.0.1" } };`,
  "aspects.config.json": {
    aspects: [
      { use: "timing", pointcut: "execution(* Timed(..))" },
      {
        module: "./src/renders.ts",
        advice: [
          {
            kind: "around",
            method: "split",
            pointcut: "execution(* Halved*(..)) || execution(callback * Halved*(..))",
          },
          { kind: "after", method: "after", pointcut: "execution(* After(..))" },
          { kind: "around", method: "moved", pointcut: "execution(* *Moved*(..))" },
        ],
      },
    ],
  },
  "index.html": '<div id="root"></div><script type="module" src="/src/main.tsx"></script>',
  "src/renders.ts": `
    import type { JoinPoint, ProceedingJoinPoint } from "aspect-weaver";
    const advised: Set<string> = ((globalThis as any).advised = new Set());
    export function split(jp: ProceedingJoinPoint) { try { return jp.proceed(); } finally { advised.add(jp.signature.name); } }
    export function after(jp: JoinPoint) { advised.add(jp.signature.name); }
    export function moved(jp: ProceedingJoinPoint) { advised.add(jp.signature.name); return jp.proceed([...jp.args]); }`,
  "src/components.tsx": components("first"),
  "src/main.tsx": `
    import { createRoot } from "react-dom/client";
    import { ${NAMES} } from "./components";
    createRoot(document.getElementById("root")!).render(<>${NAMES.map((name) => `<${name} id="${name}" />`).join("")}</>);`,
};

test("components under around advice are refreshed", async (t) => {
  const packages = ["vite@8", "@vitejs/plugin-react@6", "react@19", "react-dom@19", "@types/react@19"];
  const project = new Installation(...packages).project(APP, { esm: true });
  const server = new Running(t, project, "node_modules/vite/bin/vite.js");
  const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(await server.until(/http:\/\/127\.0\.0\.1:\d+\//));
  const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-sync"];
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(fs.existsSync), args });
  t.teardown(() => browser.close());
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  await page.goto(url, { timeout: 120_000 });

  const texts = () => page.locator("button").allTextContents();
  const labels = async () => (await texts()).map((text) => text.split(" ")[0]);
  const shows = async (label) => {
    const expected = NAMES.map(() => label);
    const look = () => (errors.length > 0 ? expected : labels());
    t.deepEqual([await settled(look, expected), errors], [expected, []]);
  };
  await shows("first");
  t.is(await page.evaluate("advised.size"), NAMES.length, "all but Timed, and the hook");
  for (const name of NAMES) await page.click(`#${name}`);
  await page.evaluate("window.wasNotReloaded = true");

  project.write({ "src/components.tsx": components("edited") });
  await shows("edited");
  t.deepEqual(
    await texts(),
    NAMES.map(() => "edited 1"),
  );

  project.write({ "src/components.tsx": components("hooked", "useRef(0); useState(1);") });
  await shows("hooked");
  t.true(await page.evaluate("window.wasNotReloaded"));
});
