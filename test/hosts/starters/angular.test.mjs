import fs from "node:fs";
import test from "ava";
import { settled } from "../../builds/processes.mjs";
import { calledWith, Starter, useNode24 } from "./starter.mjs";

const FILES = {
  "src/app/greeter.ts": `
    import { Injectable } from "@angular/core";
    import { Logged } from "aspect-weaver/annotations";
    @Injectable({ providedIn: "root" })
    export class Greeter {
      @Logged() hello(name: string): string { return "Hello, " + name; }
    }`,
  "src/app/app.ts": `
    import { Component, inject, input } from "@angular/core";
    import { Greeter } from "./greeter";
    @Component({ selector: "app-root", template: "<p>{{ greeting() }}</p>" })
    export class App {
      readonly name = input("Ada");
      private readonly greeter = inject(Greeter);
      protected greeting(): string { return this.greeter.hello(this.name()); }
    }`,
  "src/app/audit.ts": `
    import { Aspect, Around, type ProceedingJoinPoint } from "aspect-weaver";
    @Aspect() export class Audit {
      @Around("execution(* App.greeting())") record(jp: ProceedingJoinPoint) { console.log("audited"); return jp.proceed(); }
    }`,
  "src/app/app.spec.ts": `
    import { TestBed } from "@angular/core/testing";
    import { App } from "./app";
    it("greets", async () => {
      const fixture = TestBed.createComponent(App);
      fixture.componentRef.setInput("name", "Test");
      await fixture.whenStable();
      expect(fixture.nativeElement.textContent).toBe("Hello, Test");
    });`,
};

let app;

test.before((t) => {
  useNode24("@angular/cli@22");
  app = new Starter({});
  app.shell("ng new site --directory . --defaults --skip-git --skip-install --ssr=false");
  app.install().init(t).write(FILES);
});

test.serial("serve", (t) => app.logsInBrowser(t, "start"));

test.serial("test, with an aspect that no test imports", (t) => {
  const printed = app.shell("npm test -- --no-watch");
  t.regex(printed, calledWith("Test"));
  t.regex(printed, /audited/);
});

test.serial("build, which still checks the types of a woven file", (t) => {
  app.shell("npm run build");
  const main = fs.readdirSync(app.path("dist/site/browser")).find((name) => name.startsWith("main"));
  t.regex(app.read(`dist/site/browser/${main}`), /audited/);
  t.throws(() => app.shell("npm run build -- --no-aot -c development"), { message: /compiled without the weaver/ });

  app.write({ "src/app/greeter.ts": FILES["src/app/greeter.ts"].replace('"Hello, " + name', "name.length") });
  t.throws(() => app.shell("npm run build"), { message: /TS2322/ });
  app.write(FILES);
});

test.serial("watch weaves a file again when only an aspect has changed", (t) =>
  app.serving("npm run watch", async (_, printed) => {
    const isAudited = (name) => () =>
      new RegExp(`\\b${name}\\(\\w*\\) \\{(?:\\n.*){1,4}Audit`).test(app.read("dist/site/browser/main.js"));
    t.true(await settled(isAudited("greeting"), true), printed());
    app.write({ "src/app/audit.ts": FILES["src/app/audit.ts"].replace("App.greeting()", "Greeter.hello(..)") });
    t.true(await settled(isAudited("hello"), true), printed());
    t.false(isAudited("greeting")());
  }),
);
