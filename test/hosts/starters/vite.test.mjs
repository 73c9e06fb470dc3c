import test from "ava";
import { calledWith, GREETING, Starter } from "./starter.mjs";

const SHARED = {
  target: "es2023",
  noEmit: true,
  allowImportingTsExtensions: true,
  verbatimModuleSyntax: true,
  erasableSyntaxOnly: true,
  noUnusedLocals: true,
  skipLibCheck: true,
};

const FILES = {
  "package.json": {
    name: "site",
    type: "module",
    scripts: { dev: "vite", build: "tsc -b && vite build", preview: "vite preview", test: "vitest run" },
    dependencies: { react: "19", "react-dom": "19" },
    devDependencies: {
      ...{ "@types/node": "20", "@types/react": "19", "@types/react-dom": "19" },
      ...{ "@vitejs/plugin-react": "6", typescript: "7", vite: "8", vitest: "4" },
    },
  },
  "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }, { path: "./tsconfig.node.json" }] },
  "tsconfig.app.json": {
    compilerOptions: {
      ...SHARED,
      lib: ["es2023", "dom"],
      types: ["vite/client"],
      module: "esnext",
      moduleResolution: "bundler",
      jsx: "react-jsx",
    },
    include: ["src"],
  },
  "tsconfig.node.json": {
    compilerOptions: { ...SHARED, lib: ["es2023"], types: ["node"], module: "nodenext" },
    include: ["vite.config.ts"],
  },
  "vite.config.ts":
    "import react from '@vitejs/plugin-react'\nimport { defineConfig } from 'vite'\n\nexport default defineConfig({\n  plugins: [react()],\n})\n",
  "index.html": '<!doctype html><div id="root"></div><script type="module" src="/src/main.tsx"></script>',
  "src/hello.ts": GREETING,
  "src/hello.test.ts":
    'import { test } from "vitest";\nimport { hello } from "./hello.ts";\ntest("greets", () => void hello("Test"));',
  "src/App.tsx": 'import { hello } from "./hello.ts";\nexport default function App() { return <p>{hello("Ada")}</p>; }',
  "src/main.tsx": `
    import { createRoot } from "react-dom/client";
    import App from "./App.tsx";
    createRoot(document.getElementById("root")!).render(<App />);`,
};

let app;

test.before((t) => {
  app = new Starter(FILES).install().init(t);
});

test.serial("list needs no -p", (t) => t.regex(app.shell("npx aspect-weaver list"), /^src\/hello\.ts:\d/m));

test.serial("dev", (t) => app.logsInBrowser(t, "dev"));

test.serial("test", (t) => t.regex(app.shell("npm test"), calledWith("Test")));

test.serial("build and preview", async (t) => {
  app.shell("npm run build");
  await app.logsInBrowser(t, "preview");
});
