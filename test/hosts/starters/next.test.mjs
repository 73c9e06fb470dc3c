import test from "ava";
import { calledWith, GREETING, Starter } from "./starter.mjs";

const FILES = {
  "package.json": {
    name: "site",
    scripts: { dev: "next dev", build: "next build", start: "next start", test: "vitest run" },
    dependencies: { next: "16", react: "19", "react-dom": "19" },
    devDependencies: { "@types/node": "20", "@types/react": "19", typescript: "5.9", vitest: "4" },
  },
  "tsconfig.json": {
    compilerOptions: {
      target: "es2017",
      lib: ["dom", "esnext"],
      module: "esnext",
      moduleResolution: "bundler",
      jsx: "react-jsx",
      allowJs: true,
      strict: true,
      noEmit: true,
      incremental: true,
      isolatedModules: true,
      skipLibCheck: true,
      plugins: [{ name: "next" }],
      paths: { "@/*": ["./*"] },
    },
    include: ["next-env.d.ts", "**/*.ts", "**/*.tsx", ".next/types/**/*.ts"],
    exclude: ["node_modules"],
  },
  "next.config.ts":
    'import type { NextConfig } from "next";\n\nconst config: NextConfig = {};\n\nexport default config;\n',
  "lib/hello.ts": GREETING,
  "lib/hello.test.ts":
    'import { test } from "vitest";\nimport { hello } from "./hello";\ntest("greets", () => void hello("Test"));',
  "app/layout.tsx": `
    export default function Layout({ children }: { children: React.ReactNode }) {
      return <html><body>{children}</body></html>;
    }`,
  "app/[name]/page.tsx": `
    import { hello } from "@/lib/hello";
    export default async function Page({ params }: { params: Promise<{ name: string }> }) {
      return <p>{hello((await params).name)}</p>;
    }`,
};

let app;

test.before((t) => {
  app = new Starter(FILES).install().init(t);
});

test.serial("test", (t) => t.regex(app.shell("npm test"), calledWith("Test")));

for (const [bundler, flag] of [
  ["Turbopack", ""],
  ["webpack", "--webpack"],
]) {
  test.serial(`${bundler}: dev`, (t) => app.serves(t, `npm run dev -- -H 127.0.0.1 ${flag}`, "/"));

  test.serial(`${bundler}: build and start`, async (t) => {
    app.shell(`npm run build -- ${flag}`);
    await app.serves(t, "npm start -- -H 127.0.0.1", "/");
  });
}
