// The decorators that exist only for the weaver to read: the annotations of aspects, and those that declare an aspect.
import type * as TS from "typescript";
import type { OwnDecorators } from "../../model/annotations.js";
import { decoratorsOf, rangeOf } from "../../syntax.js";
import type { ProgramContext } from "../context.js";
import { apiNameOf } from "../modules/packages.js";
import { scan } from "../scan.js";
import { ownAnnotationsOf, splitDecorator } from "./annotations.js";
import { aspectOfAnnotation, mayHaveAspectAnnotations } from "./markers.js";

/**
 * Standard decorators go, since not every host lowers them. Experimental ones must stay: the compiler writes
 * `design:paramtypes` only for what has one.
 */
export function ownDecoratorsIn(context: ProgramContext, file: TS.SourceFile): OwnDecorators {
  const { ts, program } = context;
  const classes = file.text.includes("@") ? scan(context, file).classes : [];
  const decorated = classes.flatMap((node) => [node, ...node.members]).filter((node) => decoratorsOf(ts, node).length);
  const decorators = decorated.flatMap((node) => decoratorsOf(ts, node));
  const calleeOf = (decorator: TS.Decorator): TS.Expression => splitDecorator(context, decorator).callee;
  const annotations = decorators.filter((one) => aspectOfAnnotation(context, calleeOf(one)) !== undefined);
  const kept = (mayHaveAspectAnnotations(context) ? decorated : [])
    .flatMap((node) => ownAnnotationsOf(context, node))
    .filter((use) => use.aspect() !== undefined)
    .map((use) => use.source())
    .filter((source) => source.kind !== "constant");
  if (program.options.experimentalDecorators) return { kept, removed: [], disarmed: annotations.map(rangeOf) };
  const ofAspects = decorators.filter((one) => apiNameOf(context, calleeOf(one)) !== undefined);
  return { kept, removed: [...ofAspects, ...annotations].map(rangeOf), disarmed: [] };
}
