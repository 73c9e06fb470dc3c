/** Each bucket ends at this multiple of its start, so its middle is within 1% of all that it holds. */
const GROWTH = 1.02;
const LOG_OF_GROWTH = Math.log(GROWTH);
const NANOSECOND = 1e-6;

/** Durations in milliseconds, counted by size. From a nanosecond to a year there are fewer than 2,000 buckets. */
export class Histogram {
  count = 0;
  sum = 0;
  min = Infinity;
  max = 0;
  readonly buckets = new Map<number, { count: number }>();

  add(duration: number): void {
    const bucket = Math.round(Math.log(Math.max(duration, NANOSECOND)) / LOG_OF_GROWTH);
    const counter = this.buckets.get(bucket);
    if (counter) counter.count++;
    else this.buckets.set(bucket, { count: 1 });
    this.count++;
    this.sum += duration;
    this.min = Math.min(this.min, duration);
    this.max = Math.max(this.max, duration);
  }

  /** The duration that this share of the calls did not exceed. */
  percentile(percent: number): number {
    let left = Math.ceil((this.count * percent) / 100);
    for (const [bucket, { count }] of [...this.buckets].sort(([one], [other]) => one - other)) {
      left -= count;
      if (left <= 0) return Math.min(Math.max(GROWTH ** bucket, this.min), this.max);
    }
    return this.max;
  }
}
