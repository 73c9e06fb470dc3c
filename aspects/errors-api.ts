// The entry `aspect-weaver/errors`: what a framework's error handler needs.
export type { ErrorRule } from "./error-table.js";
export { wasLogged } from "./logged-errors.js";
export { type ProblemDetails, problemOf } from "./problems.js";
