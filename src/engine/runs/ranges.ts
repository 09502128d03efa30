/** The whole numbers from the first up to, but not including, the second. */
export type Range = [number, number];

export function totalLength(ranges: readonly Range[]): number {
  return ranges.reduce((total, [start, end]) => total + end - start, 0);
}

/** Adds a range to sorted, disjoint ranges, joining neighbours. Throws if it overlaps one. */
export function withRange(ranges: readonly Range[], added: Range): Range[] {
  const joined: Range[] = [];
  for (const [start, end] of [...ranges, added].sort((a, b) => a[0] - b[0])) {
    const last = joined.at(-1);
    if (last && start < last[1]) throw new Error(`paths from ${start} would be counted twice`);
    if (last && start === last[1]) last[1] = end;
    else joined.push([start, end]);
  }
  return joined;
}

/** What sorted, disjoint ranges leave out of 0 … length. */
export function gapsIn(ranges: readonly Range[], length: number): Range[] {
  const edges = [0, ...ranges.flat(), length];
  return Array.from(
    { length: ranges.length + 1 },
    (_, gap): Range => [edges[2 * gap], edges[2 * gap + 1]],
  ).filter(([start, end]) => start < end);
}
