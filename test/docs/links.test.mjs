import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { CHECKOUT, filesUnder } from "../support/project.mjs";

const proseOf = (page) => fs.readFileSync(page, "utf8").replace(/^```.*?^```$/gms, "");

function anchorsOf(page) {
  const headings = [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

function isBroken(page, link) {
  const [name, anchor] = link.split("#");
  const target = name === "" ? page : path.resolve(path.dirname(page), name);
  return !fs.existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
}

test("every link between pages leads to a page and a heading", (t) => {
  const names = ["README.md", ...Object.keys(filesUnder("docs", "docs/")).filter((name) => name.endsWith(".md"))];
  const broken = names.flatMap((name) => {
    const page = path.join(CHECKOUT, name);
    const links = [...proseOf(page).matchAll(/\]\((?!https?:)([^)\s]+)\)/g)].map(([, link]) => link);
    return links.filter((link) => isBroken(page, link)).map((link) => `${name}: ${link}`);
  });
  t.deepEqual(broken, []);
});
