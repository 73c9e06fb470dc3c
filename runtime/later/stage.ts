// One advice between a lazy thenable and the callbacks that its `then` is given.
import { isThenable } from "../advice-errors.js";
import type { Follower, Reaction, Reactions } from "./following.js";

export type Callbacks = readonly [onValue: Reaction, onError: Reaction];

interface Outcome {
  readonly failed: boolean;
  readonly value: unknown;
}

export interface Stage {
  readonly follower: Follower;
  /** What the advice was given last, and what it made of that. */
  last?: { readonly given: Outcome; readonly made: Outcome };
}

export function startStage(stage: Stage, [onValue, onError]: Callbacks, work: (inner: Callbacks) => unknown): unknown {
  const reactions = stage.follower();
  const react = (given: Outcome): unknown => {
    const { failed, value } = advised(stage, given, reactions);
    if (failed) return onError(value);
    return value !== given.value && isThenable(value) ? value.then(onValue, onError) : onValue(value);
  };
  const start = (): unknown =>
    work([(value) => react({ failed: false, value }), (value) => react({ failed: true, value })]);
  return reactions?.within ? reactions.within(start) : start();
}

/**
 * A thenable that runs once gives the same outcome to every `then`, and the advice sees that once. Advice that is used
 * up is never bypassed: if it changed the outcome, what it made stands.
 */
function advised(stage: Stage, given: Outcome, reactions: Reactions | undefined): Outcome {
  const { last } = stage;
  if (last && isSame(last.given, given)) return last.made;
  if (!reactions) return last && !isSame(last.given, last.made) ? last.made : given;
  const made = attempt(given.failed ? reactions.onError : reactions.onValue, given.value);
  stage.last = { given, made };
  return made;
}

function attempt(reaction: Reaction, outcome: unknown): Outcome {
  try {
    return { failed: false, value: reaction(outcome) };
  } catch (value) {
    return { failed: true, value };
  }
}

function isSame(one: Outcome, other: Outcome): boolean {
  return one.failed === other.failed && Object.is(one.value, other.value);
}
