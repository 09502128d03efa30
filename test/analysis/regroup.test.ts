import fc from "fast-check";
import { expect, test } from "vitest";
import { regroup } from "../../src/analysis/input/regroup.ts";

const inGroups = (rows) => {
  const groups = new Map();
  for (const row of rows) groups.set(row.group, [...(groups.get(row.group) ?? []), row]);
  return [...groups];
};

test("regrouping keeps every row, each group's order, and the order of the groups", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 2400, max: 20_000 }),
      fc.integer({ min: 250, max: 900 }),
      async (block, batch) => {
        const rows = Array.from({ length: 3000 }, (_, line) => {
          const problem = line % 97 === 0 ? "missing" : null;
          const [key, group] = [line / 7, `g${(line * 13) % 251}`];
          return {
            key,
            label: key,
            written: key + [0, 0, 3_600_000, 0.5][line % 4],
            line,
            values: [line, -line / 3],
            problem,
            cause: problem,
            group,
            groupNumber: 0,
            categories: [],
          };
        });
        const batches = Array.from({ length: Math.ceil(rows.length / batch) }, (_, at) =>
          rows.slice(at * batch, (at + 1) * batch),
        );
        const given = [];
        for await (const some of regroup(batches, block)) given.push(...some);
        expect(JSON.stringify(inGroups(given))).toBe(JSON.stringify(inGroups(rows)));
        expect(given[1].group).toBe(given[0].group);
      },
    ),
    { seed: 9, numRuns: 20 },
  );
});
