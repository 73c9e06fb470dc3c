/** The result of `work`, or `fallback` if it throws. For files and processes that may be gone at any time. */
export function orElse<T, U>(work: () => T, fallback: U): T | U {
  try {
    return work();
  } catch {
    return fallback;
  }
}
