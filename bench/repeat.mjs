export const range = (length) => Array.from({ length }, (_, index) => index);

export function median(values) {
  const sorted = values.toSorted((left, right) => left - right);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/**
 * Measures the subjects in turn, `repeats` times over, so that a slow spell of the machine falls on all alike. Each
 * round starts with another subject. Gives a map from each subject to its samples.
 */
export function interleave(subjects, repeats, measure) {
  const samples = new Map(subjects.map((subject) => [subject, []]));
  for (const round of range(repeats)) {
    for (const turn of range(subjects.length)) {
      const subject = subjects[(round + turn) % subjects.length];
      samples.get(subject).push(measure(subject));
    }
  }
  return samples;
}
