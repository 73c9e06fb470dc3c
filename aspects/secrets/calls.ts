// Which arguments and results of a call have the name of a secret.
import type { Signature } from "../../runtime/api.js";
import { isObject, isProxy } from "../../runtime/look.js";
import { argumentName } from "../names.js";
import { type Item, ownValue } from "./contents.js";
import { namesSecret, type SecretTest, wordsOf } from "./names.js";
import { setProperty } from "./snapshot.js";

/** In `{ user, password }` the names are those of properties, which are hidden one by one. */
const PLAIN_OBJECT_PATTERN = /^\{[^:]*\}$/;
const PLAIN_ARRAY_PATTERN = /^\[[\w$\s,]*\]$/;
/** The last words of parameters that are not what a function like `resetPassword` is named after. */
const NOT_THE_SECRET =
  /^(?:user|username|email|id|name|url|req|request|res|response|reply|ctx|context|c|next|options)$/;
/** `findByToken` and `verifyToken` take a secret, and give something else. */
const TAKES_ONLY = /^(?:by|with|from|verify|validate|check|decode|parse)$/;

interface ParameterSecrecy {
  readonly hasSecretName: boolean;
  readonly isHidden: boolean;
  /** The function is named after a secret, and this may be it. */
  readonly mayBeTheSecret: boolean;
  /** For `[name, pin]`: which of the items are secrets. */
  readonly secretItems: readonly boolean[] | undefined;
}

/** What the names in a signature say. That is worked out once, for all its calls. */
export class CallSecrecy {
  private readonly names: readonly string[];
  private readonly parameters: readonly ParameterSecrecy[];
  /** What comes after the last parameter may belong to it, as its rest. */
  private readonly last: ParameterSecrecy;
  private readonly isAboutSecret: boolean;
  private readonly takesOnly: boolean;

  constructor(
    signature: Signature,
    private readonly isSecret: SecretTest,
  ) {
    this.isAboutSecret = isSecret(signature.name);
    this.takesOnly = wordsOf(signature.name).some((word) => TAKES_ONLY.test(word));
    this.names = signature.parameterNames.map((_, index) => argumentName(signature, index));
    this.parameters = signature.parameterNames.map((name) => this.secrecyOf(name));
    this.last = this.parameters.at(-1) ?? this.secrecyOf("");
  }

  /** Those of the parameters, and up to `maxExtra` more. */
  argumentsOf(args: readonly unknown[], maxExtra: number): Item[] {
    const { parameters } = this;
    const items: Item[] = [];
    for (let index = 0; index < args.length && index < parameters.length + maxExtra; index++) {
      const value = args[index];
      const { isHidden, mayBeTheSecret, secretItems } = parameters[index] ?? this.last;
      // The value of a secret is no name for the argument after it.
      const isPaired =
        index > 0 && !parameters[index - 1]?.hasSecretName && namesSecret(args[index - 1], this.isSecret);
      items.push({
        value: secretItems ? onlyItems(value, secretItems) : value,
        isHidden: isHidden || isPaired || (mayBeTheSecret && canBeSecret(value)),
      });
    }
    return items;
  }

  /** Hidden as that of `getToken()` and of `config.get("db.password")` is. */
  resultOf(args: readonly unknown[], value: unknown): Item {
    const isHidden = this.isAboutSecret
      ? !isObject(value) || !this.takesOnly
      : !isObject(value) && namesSecret(args[0], this.isSecret) && !this.parameters[0]?.hasSecretName;
    return { value, isHidden: isHidden && canBeSecret(value) };
  }

  /** The finished copies of the arguments, by the names of their parameters. */
  byName(copies: readonly unknown[], finish: (copy: unknown) => unknown): Record<string, unknown> {
    const named = {};
    for (const [index, copy] of copies.entries()) setProperty(named, this.names[index] ?? `arg${index}`, finish(copy));
    return named;
  }

  private secrecyOf(parameter: string): ParameterSecrecy {
    const hasSecretName = this.isSecret(parameter);
    const isList = hasSecretName && PLAIN_ARRAY_PATTERN.test(parameter);
    return {
      hasSecretName,
      isHidden: hasSecretName && !PLAIN_OBJECT_PATTERN.test(parameter),
      mayBeTheSecret: this.isAboutSecret && !NOT_THE_SECRET.test(wordsOf(parameter).at(-1) ?? ""),
      secretItems: isList ? parameter.split(",").map((name) => this.isSecret(name)) : undefined,
    };
  }
}

/** Of `[name, pin]` nothing is written, but only the pin is looked for elsewhere. */
function onlyItems(value: unknown, secretItems: readonly boolean[]): unknown {
  if (isProxy(value) || !Array.isArray(value)) return value;
  return secretItems.map((isSecret, index) => isSecret && ownValue(value, index));
}

function canBeSecret(value: unknown): boolean {
  return value !== undefined && value !== null && typeof value !== "boolean" && typeof value !== "function";
}
