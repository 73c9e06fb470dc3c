#!/usr/bin/env node
import { main } from "./main.js";
import { Terminal } from "./terminal.js";

// `aspect-weaver list | head` closes the pipe early, which is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

void Promise.resolve(main(process.argv.slice(2), new Terminal(process))).then((code) => (process.exitCode = code));
