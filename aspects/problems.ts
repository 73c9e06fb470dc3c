// The answer over HTTP that an error deserves, as RFC 9457 describes it.
import { hasMethod, isObject } from "../runtime/look.js";
import { ANY_ERROR, isErrorStatus, meaningOf, ruleFor } from "./error-table.js";
import { messageOf, ownStatusOf, textOf } from "./errors.js";

export interface ProblemDetails {
  readonly status: number;
  /** The name of the status, such as `"Not Found"`. */
  readonly title: string;
  /** The message, for a status under 500. */
  readonly detail?: string;
  /** The error's `code`, for a status under 500 and for the errors of the ready-made aspects. */
  readonly code?: string;
}

const TITLES: Readonly<Record<number, string>> = {
  400: "Bad Request",
  401: "Unauthorized",
  402: "Payment Required",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  406: "Not Acceptable",
  407: "Proxy Authentication Required",
  408: "Request Timeout",
  409: "Conflict",
  410: "Gone",
  411: "Length Required",
  412: "Precondition Failed",
  413: "Content Too Large",
  414: "URI Too Long",
  415: "Unsupported Media Type",
  416: "Range Not Satisfiable",
  417: "Expectation Failed",
  421: "Misdirected Request",
  422: "Unprocessable Content",
  423: "Locked",
  424: "Failed Dependency",
  425: "Too Early",
  426: "Upgrade Required",
  428: "Precondition Required",
  429: "Too Many Requests",
  431: "Request Header Fields Too Large",
  451: "Unavailable For Legal Reasons",
  500: "Internal Server Error",
  501: "Not Implemented",
  502: "Bad Gateway",
  503: "Service Unavailable",
  504: "Gateway Timeout",
  505: "HTTP Version Not Supported",
  507: "Insufficient Storage",
  511: "Network Authentication Required",
};

/**
 * The status comes from the table of errors, from a ready-made aspect's own error, or from a framework's HTTP error. Any
 * other error is a 500 that tells nothing. It never throws.
 */
export function problemOf(error: unknown): ProblemDetails {
  return knownProblemOf(error) ?? { status: 500, title: titleOf(500) };
}

/** Undefined where nothing gives the error a status. */
export function knownProblemOf(error: unknown): ProblemDetails | undefined {
  return meaningOf(error, (one) => {
    const own = ownStatusOf(one);
    const builtIn = own ?? frameworkStatusOf(one);
    // A rule for every `Error` is less specific than the status that the error's own class gives.
    const rule = ruleFor(one, "status", builtIn === undefined ? undefined : ANY_ERROR);
    const status = rule?.status ?? builtIn;
    if (status === undefined) return undefined;

    const isPublic = status < 500 && (rule !== undefined || (one as HttpErrorFields).expose !== false);
    const detail = isPublic && (rule?.message ?? messageOf(one));
    const code = (isPublic || own !== undefined) && textOf(one, "code");
    return { status, title: titleOf(status), ...(detail && { detail }), ...(code && { code }) };
  });
}

function titleOf(status: number): string {
  return TITLES[status] ?? (status < 500 ? "Client Error" : "Server Error");
}

interface HttpErrorFields {
  readonly name?: unknown;
  readonly status?: unknown;
  readonly statusCode?: unknown;
  readonly expose?: unknown;
}

/** The errors of HTTP clients have a `status` too, which is that of another server. So each framework is known by more. */
export function frameworkStatusOf(error: unknown): number | undefined {
  if (!isObject(error)) return undefined;
  const { name, status, statusCode, expose } = error as HttpErrorFields;
  const isOfNestOrHono = hasMethod(error, "getResponse") && (hasMethod(error, "getStatus") || "res" in error);
  // Express and Koa use the package http-errors. Express's router has an error of its own for a bad path.
  const isOfExpressOrKoa = (typeof expose === "boolean" && status === statusCode) || name === "URIError";
  const isOfFastify = name === "FastifyError" || textOf(error, "code")?.startsWith("FST_");
  const found = isOfFastify ? statusCode : (isOfNestOrHono || isOfExpressOrKoa) && status;
  return isErrorStatus(found) ? found : undefined;
}
