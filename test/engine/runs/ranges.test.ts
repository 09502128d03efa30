import fc from "fast-check";
import { expect, test } from "vitest";
import { gapsIn, type Range, totalLength, withRange } from "../../../src/engine/runs/ranges.ts";
import { shardPaths } from "../../../src/engine/runs/run.ts";

test("ranges added in any order, with their gaps, make up the whole exactly once", () => {
  const pieces = fc.uniqueArray(fc.integer({ min: 0, max: 40 }));
  fc.assert(
    fc.property(pieces, (starts) => {
      const ranges = starts.reduce((all: Range[], start) => withRange(all, [start, start + 1]), []);
      expect(totalLength(ranges)).toBe(starts.length);
      expect(gapsIn(ranges, 41).reduce(withRange, ranges)).toEqual([[0, 41]]);
      for (const start of starts) expect(() => withRange(ranges, [start, start + 1])).toThrow(/twice/);
    }),
    { seed: 1 },
  );
});

test("a shard's share is the number of paths dealt to it", () => {
  fc.assert(
    fc.property(fc.integer({ min: 9, max: 200 }), fc.integer({ min: 1, max: 9 }), (paths, count) => {
      const dealt = Array(count).fill(0);
      for (let path = 0; path < paths; path++) dealt[path % count]++;
      expect(dealt.map((_, n) => shardPaths({ paths, shard: { index: n + 1, count } }))).toEqual(dealt);
    }),
    { seed: 2 },
  );
});
