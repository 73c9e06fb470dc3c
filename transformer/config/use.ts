// `"use": "logging"` stands for a module, a class and its advice.
import { createRequire } from "node:module";
import { error, refuse, type Report, type Written } from "../diagnostics/problem.js";
import { quote } from "../diagnostics/suggest.js";
import { writtenAt } from "../diagnostics/written.js";
import type { AspectSettings, PointcutText } from "../model/aspects.js";
import type { AspectEntry } from "./config.js";
import type { Json } from "./json.js";
import { READY_MADE, type ReadyMade, type ReadyMadeAdvice } from "./ready-made.js";

const KEYS_THAT_USE_REPLACES = ["module", "class", "advice", "adviceOrder"];

export function expandUse(entry: Json, use: Written, pointcut: PointcutText | undefined, report: Report): AspectEntry {
  const readyMade: ReadyMade = READY_MADE[use.text as keyof typeof READY_MADE];
  checkKeys(entry, report);
  checkPeer(use, readyMade, report);
  if (!pointcut) refuse("invalidConfig", use.place, `The aspect ${quote(use.text)} needs a 'pointcut'.`);

  const implied = (text: string): Written => writtenAt(text, use.place);
  const advice = readyMade.advice.map(({ kind, method, throwing, serves }): ReadyMadeAdvice => ({
    kind,
    method: implied(method),
    throwing: throwing === undefined ? undefined : implied(throwing),
    pointcut,
    mode: "inline",
    once: false,
    place: use.place,
    readyMade,
    serves,
  }));
  // With options, if only empty ones, a factory given to `provideAspect` can always read them.
  const { order, reentrant, options = {} } = entry.value as AspectSettings;
  return {
    module: implied(`aspect-weaver/aspects/${use.text}`),
    className: implied(readyMade.className),
    advice,
    place: use.place,
    options,
    order,
    reentrant,
  };
}

function checkKeys(entry: Json, report: Report): void {
  for (const [{ text, place }] of entry.entries) {
    if (!KEYS_THAT_USE_REPLACES.includes(text)) continue;
    const message = `${quote(text)} cannot stand beside 'use': a ready-made aspect brings its own class and advice.`;
    report(error("invalidConfig", place, `${message} Remove one of the two.`));
  }
}

/** It is the project's copy of aspect-weaver that will load the peer, so the peer is looked for from there. */
function checkPeer({ text, place }: Written, { peer }: ReadyMade, report: Report): void {
  const weaver = resolveFrom(place.source.fileName, "aspect-weaver/package.json") ?? __filename;
  if (!peer || resolveFrom(weaver, peer.name)) return;
  const cause = `The aspect ${quote(text)} needs the package ${quote(peer.name)}, which is not installed.`;
  report(error("unknownModule", place, `${cause} Run: npm install ${peer.name}@${peer.major}`));
}

function resolveFrom(fileName: string, specifier: string): string | undefined {
  try {
    return createRequire(fileName).resolve(specifier);
  } catch {
    return undefined;
  }
}
