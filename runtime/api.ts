// The entry `aspect-weaver`: what user code imports.
export { onAdviceError } from "./advice-errors.js";
export { defineAnnotation } from "./annotations.js";
export { assertWoven } from "./assert-woven.js";
export { After, AfterReturning, AfterThrowing, Around, Aspect, Before, Pointcut, Recover } from "./decorators.js";
export { aspectOf, provideAspect } from "./instances.js";
export { disableAspect, enableAspect } from "./switches.js";
export type { Advised, Annotation, Decorator, JoinPoint, Marker, ProceedingJoinPoint, Signature } from "./types.js";
