// Follows each page of the guide as a reader does: in one project, to which each example adds its files.
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { run } from "../cli/command-line.mjs";
import { buildAndRun, codeBlocks, examplesOf, filesOf, withoutDurations } from "../support/markdown.mjs";
import { CHECKOUT, Project } from "../support/project.mjs";

const PAGES = fs.readdirSync(path.join(CHECKOUT, "docs/guide")).sort();

/** Its examples need Nest. They run in test/databases/guide.test.mjs. */
const NEST_PAGE = "08-nest.md";

/** The files of `src` that need a library which the checkout lacks. They run in test/hosts and test/databases. */
const RUN_ELSEWHERE = {
  "03-logging-and-errors.md": ["express", "fastify", "koa", "hono", "nest"],
  "05-transactions.md": ["pg", "mysql2", "typeorm", "drizzle", "kysely", "knex", "prisma"],
};

function startProject(page) {
  const needsNode = Object.values(filesOf(page)).some((code) => code.includes('from "node:'));
  return new Project({
    config: { extends: "aspect-weaver/presets/annotations" },
    options: needsNode ? { types: ["node"] } : {},
    packages: ["@types/node", "@electric-sql/pglite", "pino"],
  });
}

const isTest = (name) => name.endsWith(".test.ts");

function answerTo(command, project) {
  const words = command.replace("npx aspect-weaver ", "").match(/'[^']*'|\S+/g);
  const { stdout, stderr } = run(
    project.folder,
    words.map((word) => word.replaceAll("'", "")),
  );
  return stdout + stderr;
}

for (const name of PAGES.filter((one) => one !== NEST_PAGE)) {
  const page = `docs/guide/${name}`;

  test(`${name}: each example prints what the page says`, (t) => {
    const project = startProject(page);
    for (const { files, command, printed } of examplesOf(page)) {
      project.write(files);
      t.is(withoutDurations(command ? answerTo(command, project) : buildAndRun(project)), withoutDurations(printed));
    }

    for (const [file, code] of Object.entries(filesOf(page)).filter(([one]) => isTest(one))) {
      project.write({ [file]: code }).build();
      const report = project.run(file.replace(/^src(.*)ts$/, "dist$1js"), "--test-reporter=tap");
      t.true(report.includes(`# pass ${code.match(/^test\(/gm).length}`));
    }
  });

  test(`${name}: no code is left out of the tests`, (t) => {
    const blocks = codeBlocks(page);
    const last = blocks.findLastIndex(({ language }) => language === "text" || language === "console");
    const isCode = ({ language }) => !["text", "console", "sh", "java"].includes(language);
    const notRun = blocks.filter((block, index) => isCode(block) && (!block.file || index > last));
    t.deepEqual(
      notRun.map(({ file, code }) => file ?? code).filter((file) => !isTest(file)),
      (RUN_ELSEWHERE[name] ?? []).map((library) => `src/${library}.ts`),
    );
  });
}

test("each page leads to the next, and the README to all", (t) => {
  const read = (name) => fs.readFileSync(path.join(CHECKOUT, name), "utf8");
  for (const [index, name] of PAGES.entries()) {
    t.true(read("README.md").includes(`(docs/guide/${name})`), name);
    if (index > 0) t.regex(read(`docs/guide/${PAGES[index - 1]}`), new RegExp(`^Next: .*\\(${name}\\)`, "m"));
  }
});
