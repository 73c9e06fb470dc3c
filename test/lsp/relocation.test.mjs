import { createRequire } from "node:module";
import test from "ava";
import fc from "fast-check";

const { relocation } = createRequire(import.meta.url)("../../dist/lsp/relocation.js");

const noise = fc.string({ unit: fc.constantFrom("a", " ", "{", "\n", "\r\n"), maxLength: 30 });

test("a name is found again after edits above it, beside it and below it", (t) => {
  const property = fc.property(noise, noise, fc.stringMatching(/^[a-z ]{0,5}$/), (above, below, beside) => {
    const before = "first\nsecond\n  NAME()\nthird\nlast\n";
    const after = `first\n${above}\nsecond\n${beside}  NAME()\nthird\n${below}\nlast\n`;
    return relocation(before, after)(before.indexOf("NAME")) === after.indexOf("NAME");
  });
  t.notThrows(() => fc.assert(property, { seed: 1 }));
});

test("offsets keep their order and stay inside the text, whatever the edit", (t) => {
  const property = fc.property(noise, noise, (before, after) => {
    const moved = Array.from({ length: before.length + 1 }, (_, offset) => offset).map(relocation(before, after));
    return moved.every((offset, index) => offset >= (moved[index - 1] ?? 0) && offset <= after.length);
  });
  t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 500 }));
});

test("a paste of thousands of lines moves what follows it", (t) => {
  const pasted = "line\n".repeat(5000);
  t.is(relocation("a\nNAME\n", `a\n${pasted}NAME\n`)(2), 2 + pasted.length);
});
