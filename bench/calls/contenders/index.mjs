// A contender has:
//   name, title
//   files(case)                    its sources, beside the common ones
//   library                        the package, if it counts as an AOP library
//   cannotExpress(case)            optional
//   lacksProceed                   optional: its `around` is a pair of advice
//   project(cases)                 optional: files at the root of its project, in place of the default ones
//   afterBuild(dist, case, format) optional: a step that follows the compiler
import { aspectJs } from "./aspect-js.mjs";
import { aspectjsCore } from "./aspectjs-core.mjs";
import { codeTransformer } from "./code-transformer.mjs";
import { decorator } from "./decorator.mjs";
import { hand } from "./hand.mjs";
import { tsAspect } from "./ts-aspect.mjs";
import { woven } from "./woven.mjs";

export const CONTENDERS = [hand, woven, decorator, aspectJs, tsAspect, aspectjsCore, codeTransformer];
