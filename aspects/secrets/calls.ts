// Which arguments and results of a call have the name of a secret.
import type { JoinPoint } from "../../runtime/api.js";
import { isObject, isProxy } from "../../runtime/look.js";
import { type Entry, listEntries, ownValue } from "./contents.js";
import { namesSecret, type SecretTest, wordsOf } from "./names.js";

/** In `{ user, password }` the names are those of properties, which are hidden one by one. */
const PLAIN_OBJECT_PATTERN = /^\{[^:]*\}$/;
const PLAIN_ARRAY_PATTERN = /^\[[\w$\s,]*\]$/;
/** The last words of parameters that are not what a function like `resetPassword` is named after. */
const BYSTANDERS = /^(?:user|username|email|id|name|url|req|request|res|response|reply|ctx|context|c|next|options)$/;
/** `findByToken` and `verifyToken` take a secret, and give something else. */
const TAKES_ONLY = /^(?:by|with|from|verify|validate|check|decode|parse)$/;

export function argumentsOf({ signature, args }: JoinPoint, limit: number, isSecret: SecretTest): Entry[] {
  const { parameterNames } = signature;
  const isAboutSecret = isSecret(signature.name);
  return listEntries(args.slice(0, parameterNames.length + limit), isSecret).map((entry, index) => {
    // What comes after the last parameter may belong to it, as its rest.
    const parameter = parameterNames[index] ?? parameterNames.at(-1) ?? "";
    const isNamed = isSecret(parameter) && !PLAIN_OBJECT_PATTERN.test(parameter);
    const isSubject = isAboutSecret && canBeSecret(entry.value) && !BYSTANDERS.test(wordsOf(parameter).at(-1) ?? "");
    // The value of a secret is no name for the argument after it.
    const isPaired = entry.isHidden && !isSecret(parameterNames[index - 1] ?? "");
    return {
      ...entry,
      ...(isNamed && secretItems(parameter, entry.value, isSecret)),
      isHidden: isNamed || isSubject || isPaired,
    };
  });
}

/** Of `[name, pin]` nothing is written, but only the pin is looked for elsewhere. */
function secretItems(parameter: string, value: unknown, isSecret: SecretTest): { value: unknown } {
  if (!PLAIN_ARRAY_PATTERN.test(parameter) || isProxy(value) || !Array.isArray(value)) return { value };
  return { value: parameter.split(",").map((name, index) => isSecret(name) && ownValue(value, index)) };
}

/** As of `getToken()` and of `config.get("db.password")`. */
export function isSecretResult({ signature, args }: JoinPoint, result: unknown, isSecret: SecretTest): boolean {
  if (!canBeSecret(result)) return false;
  if (isSecret(signature.name))
    return !isObject(result) || !wordsOf(signature.name).some((word) => TAKES_ONLY.test(word));
  return !isObject(result) && namesSecret(args[0], isSecret) && !isSecret(signature.parameterNames[0] ?? "");
}

function canBeSecret(value: unknown): boolean {
  return value !== undefined && value !== null && typeof value !== "boolean" && typeof value !== "function";
}
