import { attempt, refuse, type Report } from "../diagnostics/problem.js";
import type { AdviceDefinition, AdviceKind, AspectSettings, Mode, PointcutText } from "../model/aspects.js";
import { folderOf } from "../paths.js";
import type { AspectEntry } from "./config.js";
import type { Json } from "./json.js";
import { expandUse } from "./use.js";

export function pointcutText({ written }: Json): PointcutText {
  return { written, folder: folderOf(written.place.source.fileName) };
}

/** Reads an item of `aspects` that has passed the schema. */
export function readAspectEntry(json: Json, report: Report): AspectEntry {
  const use = json.get("use");
  if (!use) return readOwnAspect(json, report);
  const pointcut = json.get("pointcut");
  return expandUse(json, use.written, pointcut && pointcutText(pointcut), report);
}

function readOwnAspect(json: Json, report: Report): AspectEntry {
  const module = json.get("module");
  const className = json.get("class");
  const options = json.get("options");
  if (!module) refuse("invalidConfig", { ...json.place, length: 1 }, "An aspect needs the key 'module' or 'use'.");
  if (options && !className) {
    refuse("invalidConfig", options.place, "'options' go to a constructor, so this aspect needs a 'class'.");
  }
  const { order, adviceOrder, reentrant } = json.value as AspectSettings;
  return {
    module: module.written,
    className: className?.written,
    advice: json.get("advice")?.items.flatMap((item) => attempt(report, () => readAdvice(item, json)) ?? []),
    place: (className ?? module).place,
    options: options?.value,
    order,
    adviceOrder,
    reentrant,
  };
}

function readAdvice(json: Json, aspect: Json): AdviceDefinition {
  const { kind, mode = "inline", once = false } = json.value as { kind: AdviceKind; mode?: Mode; once?: boolean };
  const method = (json.get("method") as Json).written;
  const pointcut =
    json.get("pointcut") ??
    aspect.get("pointcut") ??
    refuse("invalidConfig", method.place, "This advice has no 'pointcut'. Give one here, or on its aspect.");
  return {
    kind,
    method,
    mode,
    once,
    pointcut: pointcutText(pointcut),
    returning: json.get("returning")?.written,
    throwing: json.get("throwing")?.written,
    place: method.place,
  };
}
