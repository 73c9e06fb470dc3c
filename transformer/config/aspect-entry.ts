import { attempt, refuse, type Report } from "../diagnostics/problem.js";
import type { AdviceDefinition, AdviceKind, AspectSettings, PointcutText } from "../model/aspects.js";
import { folderOf } from "../paths.js";
import type { AspectEntry } from "./config.js";
import type { Json } from "./json.js";
import { checkedProfile } from "./profiles.js";

export function pointcutText({ written }: Json): PointcutText {
  return { written, folder: folderOf(written.place.source.fileName) };
}

/** Reads an item of `aspects` that has passed the schema, and has no `use`. */
export function readOwnAspect(json: Json, report: Report): AspectEntry {
  const module = json.get("module");
  const className = json.get("class");
  const options = json.get("options");
  if (!module) refuse("invalidConfig", { ...json.place, length: 1 }, "An aspect needs the key 'module' or 'use'.");
  if (options && !className) {
    refuse("invalidConfig", options.place, "'options' go to a constructor, so this aspect needs a 'class'.");
  }
  const { order, inside, adviceOrder, reentrant } = json.value as AspectSettings;
  return {
    module: module.written,
    className: className?.written,
    advice: json
      .get("advice")
      ?.items.flatMap((item) => attempt(report, () => readAdvice(item, pointcutOf(item, json))) ?? []),
    place: (className ?? module).place,
    options: options?.value,
    order,
    inside,
    adviceOrder,
    reentrant,
    profiles: profilesOf(json),
  };
}

export function profilesOf(entry: Json): string[] | undefined {
  return entry.get("profiles")?.items.map(({ written }) => checkedProfile(written.text, written.place));
}

function pointcutOf(advice: Json, aspect: Json): PointcutText {
  const { place } = advice.get("method") as Json;
  return pointcutText(
    advice.get("pointcut") ??
      aspect.get("pointcut") ??
      refuse("invalidConfig", place, "This advice has no 'pointcut'. Give one here, or on its aspect."),
  );
}

/** Reads an item of `advice`, in a config or in a manifest. */
export function readAdvice(json: Json, pointcut: PointcutText): AdviceDefinition {
  const {
    kind,
    mode = "inline",
    once = false,
    follow,
  } = json.value as Partial<AdviceDefinition> & { kind: AdviceKind };
  const method = (json.get("method") as Json).written;
  return {
    kind,
    method,
    mode,
    once,
    follow,
    pointcut,
    returning: json.get("returning")?.written,
    throwing: json.get("throwing")?.written,
    place: method.place,
  };
}
