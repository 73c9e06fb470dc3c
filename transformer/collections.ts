export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** How many items pass the test, in a list in which all that do come first. */
export function countLeading<T>(sorted: readonly T[], passes: (item: T) => boolean): number {
  let [start, end] = [0, sorted.length];
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (passes(sorted[middle] as T)) start = middle + 1;
    else end = middle;
  }
  return start;
}
