// The lines that docs/reference/editors.md gives for Neovim, in a real one without a screen.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "ava";
import { CONFIG, FILES } from "../cli/orders.mjs";
import { CHECKOUT } from "../support/project.mjs";
import { Installation } from "./installed.mjs";

test("Neovim shows the lenses, follows one, and mends a typo with the installed server", (t) => {
  const [, setup] = /```lua\n(.*?)```/s.exec(fs.readFileSync(path.join(CHECKOUT, "docs/reference/editors.md"), "utf8"));
  const project = new Installation().project({ ...FILES, "init.lua": setup }, { config: CONFIG });
  const home = Object.fromEntries(
    ["CONFIG", "DATA", "CACHE", "STATE"].map((kind) => [`XDG_${kind}_HOME`, project.path(".home")]),
  );
  const { status, stdout, stderr, error } = spawnSync(
    "nvim",
    ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-S", path.join(CHECKOUT, "test/hosts/neovim.lua")],
    { cwd: project.folder, env: { ...process.env, ...home }, encoding: "utf8", timeout: 600_000 },
  );
  t.is(status, 0, `${error ?? ""}${stdout}${stderr}`);

  const { hover, ...seen } = JSON.parse(stdout);
  t.regex(hover, /yes +before +Logging.enter[^]*no +around +Timing.time/);
  t.deepEqual(seen, {
    source: [
      "5: before Logging.enter → after Logging.leave",
      "14: around Timing.time → before Logging.enter → afterReturning Logging.found → after Logging.leave → after Timing.done",
      "25: before Logging.enter → after Logging.leave",
    ],
    quickfix: ["src/aspects.ts:4", "src/aspects.ts:5"],
    config: "6: 3 join points",
    diagnostic: "Unknown named pointcut 'servces'. Did you mean 'services'?",
    completion: ["services"],
    mended: '"pointcut": "services()",',
  });
});
