// No annotation and no option may be off without a word.
import type { Config } from "../../config/config.js";
import { bundledAnnotations } from "../../config/ready-made.js";
import { isOn } from "../../config/profiles.js";
import { error, type Place, type Problem, warning } from "../../diagnostics/problem.js";
import { quote, suggestOneOf } from "../../diagnostics/suggest.js";
import { lazy } from "../../memo.js";
import type { AnnotationUse, WrittenAnnotation, WrittenOptions } from "../../model/annotations.js";
import type { AspectDefinition, ReadyMadeAspect } from "../../model/aspects.js";
import { labelOf, type StaticJoinPoint } from "../../model/join-points.js";
import type { TypeWorld } from "../../model/types.js";
import { type AspectAnnotations, isPublicInstanceMethod, knownAspects, type PassedOver } from "../annotations.js";
import type { Application } from "../apply.js";
import { laterResultOf } from "../later-results.js";
import type { Match } from "../matching.js";
import { mergedOptions, optionsInForce } from "../options.js";
import { EXCLUDED, findingBearers, LOST } from "./stray-annotations.js";
import { findUnsuitable } from "./unsuitable-advice.js";

const MISPLACED: Record<WrittenAnnotation["on"], string> = {
  class: "on a class it covers the public instance methods that are declared there, and this one has none to advise.",
  interface: "an interface has no code. Put it on the classes.",
  signature: "this signature has no body. Put it on the implementations.",
  parameter: "it stands on a parameter. Put it on the method.",
  field: "this field holds no function that the weaver can advise. Put it on a method.",
  other: "it stands on no function that the weaver can advise. Put it right above one, outside any aspect.",
};

/** Checks each annotation where it is written, whether or not a join point has it. */
export function checkAnnotations(
  annotations: AspectAnnotations,
  joinPoints: () => readonly StaticJoinPoint[],
  config: Config,
  world: TypeWorld,
): Problem[] {
  const bearersOf = lazy(() => findingBearers(joinPoints()));
  const problems = annotations.written.flatMap((written) => {
    const { use, file } = written;
    if (written.doubt === "example" && bearersOf()(written).length === 0) return [];
    const aspect = annotations.aspectOf(use);
    if (aspect === undefined)
      return config.selects(file) ? [...use.checkAsMarker(), ...checkNotClass(use, config)] : [];
    const entry = config.aspects.find(({ annotation, readyMade }) => annotation && readyMade?.name === aspect);
    if (!entry?.readyMade) return [notSwitchedOn(use, aspect)];
    if (!config.selects(file)) return [hasNoEffect(use, EXCLUDED)];
    const bearers = bearersOf()(written);
    const places = written.on === "class" ? bearers.filter(isPublicInstanceMethod) : bearers;
    const [bearer] = places;
    if (bearer)
      return [...checkOptions(use, entry.readyMade), ...checkNotRepeated(use, annotations.usesAt(bearer, aspect))];
    const problem = hasNoEffect(use, MISPLACED[written.on]);
    if (written.on === "class") return [{ ...problem, severity: "warning" as const }];
    return written.doubt ? [] : [problem];
  });
  return [...problems, ...(config.isNarrowed ? [] : findLost(config, world))];
}

/** A decorator that is not woven throws. A tag may be no more than a comment. */
function hasNoEffect(use: AnnotationUse, cause: string): Problem {
  return (use.segments ? error : warning)("annotationOff", use.place(), `@${use.name} has no effect here: ${cause}`);
}

function notSwitchedOn(use: AnnotationUse, aspect: string): Problem {
  const cure = bundledAnnotations().some(({ name }) => name === aspect)
    ? `Add "extends": "aspect-weaver/presets/annotations" to aspects.config.json.`
    : `Add an entry with "use" and no "pointcut" for the aspect whose manifest has the name ${quote(aspect)}.`;
  return hasNoEffect(use, `the config does not switch it on. ${cure}`);
}

function findLost(config: Config, world: TypeWorld): Problem[] {
  if (!world.annotations.mayHaveAspectAnnotations()) return [];
  const names = [...new Set(knownAspects(config).map(({ annotation }) => annotation as string))];
  return world.annotations
    .lost(names, ({ aspect }) => aspect() !== undefined)
    .map(({ name, place, cause }) => error("annotationOff", place, `@${name} has no effect here: ${LOST[cause]}`));
}

function checkNotClass(use: AnnotationUse, config: Config): Problem[] {
  const aspect = use.segments && knownAspects(config).find(({ className }) => className === use.name);
  if (!aspect || !use.isClass()) return [];
  const isBundled = bundledAnnotations().some(({ name }) => name === aspect.name);
  const from = isBundled ? `"${config.runtimePackage}/annotations"` : "the aspect's module";
  const message = `This ${use.name} is the class of an aspect, not a decorator. Import ${aspect.annotation} from ${from}.`;
  return [error("annotationOff", use.place(), message)];
}

function checkOptions(use: AnnotationUse, aspect: ReadyMadeAspect): Problem[] {
  const options = use.options();
  const problems = options.fault
    ? [error("annotationOptions", use.place(), `${options.fault}.`)]
    : aspect.check(options, use.place());
  return problems.map((problem) => ({ ...problem, message: `In @${use.name}: ${problem.message}` }));
}

/** Each overload of a function may repeat its tag. */
function checkNotRepeated(use: AnnotationUse, { own, ofClass }: ReturnType<AspectAnnotations["usesAt"]>): Problem[] {
  const isIt = (other: AnnotationUse): boolean => other.place().start === use.place().start;
  const [first] = own.some(isIt) ? own : ofClass;
  if (!first || isIt(first)) return [];
  const isSame = use.options().isComplete && JSON.stringify(first.options()) === JSON.stringify(use.options());
  const message = `@${use.name} stands here twice, and only one would count. Put all the options into one.`;
  return isSame ? [] : [error("annotationOptions", use.place(), message)];
}

export interface ProblemAtJoinPoint {
  readonly problem: Problem;
  readonly joinPoint: StaticJoinPoint;
}

/** Checks the advice of ready-made aspects against the options that are in force where it applies. */
export function checkAnnotatedMatches(
  matches: readonly Match[],
  passedOver: readonly PassedOver[],
  world: TypeWorld,
): ProblemAtJoinPoint[] {
  const inMatches = matches.flatMap(({ joinPoint, applications }) =>
    applications
      .flatMap((one) => [...checkServed(one, joinPoint, world), ...checkNothingMissing(one)])
      .map((problem) => ({ problem, joinPoint })),
  );
  // Its caller awaits it like any async method, so nothing else shows that the advice is missing.
  const queries = passedOver.filter(({ joinPoint: { member } }) => member && laterResultOf(member) === "thenable");
  return [
    ...inMatches,
    ...queries.map(({ joinPoint, use, cause }) => {
      const message = `@${use.name} on the class passes over ${labelOf(joinPoint)}: it ${cause}.`;
      return { joinPoint, problem: warning("annotationOff", joinPoint.place(), message, "Declare the method async.") };
    }),
  ];
}

function checkServed(application: Application, joinPoint: StaticJoinPoint, world: TypeWorld): Problem[] {
  const use = application.annotated?.uses.at(-1);
  const unsuitable = use && findUnsuitable(application, joinPoint, world);
  if (!use || !unsuitable) return [];
  const { kind, cause, fixAtAnnotation = "Remove the annotation." } = unsuitable;
  return [
    error(kind, use.place(), `@${use.name} cannot stand on ${labelOf(joinPoint)}: it ${cause}. ${fixAtAnnotation}`),
  ];
}

function checkNothingMissing(application: Application): Problem[] {
  const { readyMade, place: entryPlace } = application.advice.aspect;
  if (!readyMade || !mergedOptions(application).isComplete) return [];
  const use = application.annotated?.uses.at(-1);
  const options = lazy(() => optionsInForce(application));
  const missingOf = (wanted: readonly string[] = []): string =>
    wanted
      .filter((option) => !options().has(option))
      .map(quote)
      .join(" and ");
  const errors = Object.entries(readyMade.whenSet).flatMap(([option, { needs }]) => {
    const missing = options().has(option) && missingOf(needs);
    const message = `With ${quote(option)}, the aspect ${quote(readyMade.name)} needs ${missing} too.`;
    return missing ? error("annotationOptions", use?.place() ?? readyMade.placeOf(option) ?? entryPlace, message) : [];
  });
  const missing = use && missingOf(readyMade.required);
  const message = `@${use?.name} leaves out ${missing}, which has no default. Calls fail unless configureAspects gives it.`;
  return use && missing ? [...errors, warning("annotationOptions", use.place(), message)] : errors;
}

/** The options of one entry or one annotation. */
interface OptionsGiven extends Omit<WrittenOptions, "fault"> {
  readonly aspect: ReadyMadeAspect;
  readonly isAnnotation?: true;
  placeOf(option: string): Place;
}

/** What an aspect needs from outside its own options: a package, and the aspects that it names. */
export function checkReadyMade(
  aspects: readonly AspectDefinition[],
  annotations: AspectAnnotations,
  config: Config,
): Problem[] {
  const usesOf = ({ name }: ReadyMadeAspect): AnnotationUse[] =>
    annotations.written.map(({ use }) => use).filter((use) => annotations.aspectOf(use) === name);
  const inUse = aspects.flatMap((definition) => {
    const { readyMade: aspect, annotation } = definition;
    const uses = aspect && annotation ? usesOf(aspect) : [];
    const isIdle = annotation && (uses.length === 0 || !isOn(definition, config.profiles));
    return aspect && !isIdle ? { definition, aspect, uses } : [];
  });
  const given = inUse.flatMap(({ definition: { options, place }, aspect, uses }): OptionsGiven[] => [
    {
      aspect,
      values: options as WrittenOptions["values"],
      code: {},
      isComplete: true,
      placeOf: (option) => aspect.placeOf(option) ?? place,
    },
    ...uses.map((use) => ({ ...use.options(), aspect, isAnnotation: true as const, placeOf: () => use.place() })),
  ]);
  const references = config.isNarrowed ? [] : findBrokenReferences(given);
  return [...inUse.flatMap(({ aspect }) => aspect.missingPeer() ?? []), ...references];
}

function findBrokenReferences(all: readonly OptionsGiven[]): Problem[] {
  return all.flatMap(({ aspect, values, isAnnotation, placeOf }) =>
    Object.entries(aspect.refers).flatMap(([option, referent]) => {
      const name = values[option];
      const candidates = typeof name === "string" ? all.filter((one) => one.aspect.className === referent.class) : [];
      const names = candidates.map((one) => one.values[referent.option]).filter((one) => typeof one === "string");
      const mayBeComputed = candidates.some(({ code, isComplete }) => !isComplete || referent.option in code);
      if (typeof name !== "string" || names.includes(name) || mayBeComputed) return [];
      const cause = `No ${isAnnotation ? "annotation or entry" : "entry"} of the aspect ${quote(referent.class)} has ${quote(name)} as its ${quote(referent.option)}.`;
      return error("invalidConfig", placeOf(option), cause, suggestOneOf(name, [...new Set(names)]));
    }),
  );
}
