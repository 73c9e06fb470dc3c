/** What a site tells the runtime about the results of its function: a sum of the flags below. */
export type Following = number;

/** The return type is open, so a result that is one of the arguments is only being handed back. */
export const OPEN = 1;
/** Lazy thenables and Observables are followed, where they can be told without running any of their code. */
export const SEEK = 2;
/** The return type says that the result ends later. So a proxy may be asked for its `then`, and a Subject counts. */
export const DECLARED = 4;
/** The caller counts on an Observable. */
export const OBSERVABLE = 8;

export type Reaction = (outcome: unknown) => unknown;

/** What is done at the end of one run of the work. The caller gets what a reaction returns or throws. */
export interface Reactions {
  readonly onValue: Reaction;
  readonly onError: Reaction;
  /** The caller has unsubscribed, after this value. */
  readonly onClose?: Reaction;
  /** Surrounds the start of the work. */
  readonly within?: <T>(start: () => T) => T;
  /** What to subscribe to in place of the Observable that is followed. */
  readonly instead?: unknown;
}

/** Gives the reactions for a run of lazy work, when the caller starts it. Undefined if they are used up. */
export type Follower = () => Reactions | undefined;

export const keep: Reaction = (value) => value;
export const rethrow: Reaction = (error) => {
  throw error;
};
