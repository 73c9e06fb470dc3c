// A case is the advice that each of the aspects has. An advice adds `amount` to its aspect's tally; `amount` is given
// the contender's own expressions for the values of the call. An `around` adds the first argument on the way in and
// the result on the way out.
//
// `reads` and `style` say how aspect-weaver's advice is written. The other contenders have one way to write each kind.

const before = { kind: "before", amount: () => "1" };
const after = { kind: "after", amount: () => "3" };
const afterReturning = { kind: "afterReturning", amount: ({ result }) => result };
const afterThrowing = { kind: "afterThrowing", amount: ({ error }) => `${error}.code` };
const recover = { kind: "recover", amount: ({ error }) => `${error}.code` };
const around = (style) => ({ kind: "around", style });

const bothArguments = ({ first, second }) => `${first} + ${second}`;
const withBound = { reads: "bound", amount: (call) => `${bothArguments(call)} + ${call.target}.offset` };
const withArgs = { reads: "joinPoint", amount: bothArguments };
const withSignature = { reads: "joinPoint", amount: ({ name }) => `${name}.length` };

// At most `ofHand` times the hand-written call; at least `overDecorator` times as fast as a wrapping decorator, and
// `overLibrary` times as fast as the fastest library.
const INLINE = { ofHand: 1.5, overLibrary: 10 };
const SYNC_AROUND = { ofHand: 2, overLibrary: 10 };
const MOVED_AROUND = { overLibrary: 2 };
const ASYNC = { ofHand: 1.5 };
const ASYNC_AROUND = { ofHand: 1.3, overDecorator: 2 };

/** The advice of a case is listed from the inside out. */
export const CASES = [
  { name: "before", advice: [before], target: INLINE },
  { name: "after-returning", advice: [afterReturning], target: INLINE },
  { name: "after-throwing", advice: [afterThrowing], target: INLINE },
  { name: "after", advice: [after], target: INLINE },
  { name: "recover", advice: [recover] },
  { name: "bound-parameters", advice: [{ ...before, ...withBound }], target: INLINE },
  { name: "jp-args", advice: [{ ...before, ...withArgs }], target: INLINE },
  { name: "jp-signature", advice: [{ ...before, ...withSignature }], target: INLINE },
  { name: "around", advice: [around("simple")], target: SYNC_AROUND },
  { name: "around-moved", advice: [around("escaping")], target: MOVED_AROUND },
  { name: "around-in-branch", advice: [around("branch")] },
  { name: "around-generator", advice: [around("generator")], target: SYNC_AROUND },
  { name: "all-five", advice: [afterThrowing, afterReturning, after, before, around("simple")] },
  { name: "async", isAsync: true, advice: [afterReturning, before], target: ASYNC },
  { name: "async-around", isAsync: true, advice: [around("simple")], target: ASYNC_AROUND },
];
