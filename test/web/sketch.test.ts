import { expect, test } from "vitest";
import { sketchFile } from "../../src/web/engine/sketch.ts";

const sketch = (lines: string[], request = {}) =>
  sketchFile(new File([lines.join("\n")], "data.csv"), undefined, { y: ["y"], ...request });

test("a long series keeps every extreme in a bounded number of points", async () => {
  const values = Array.from({ length: 9001 }, (_, row) => ((row * 7919) % 1009) - 500);
  const { points } = await sketch(["y", ...values.map(String)]);
  expect(points.length).toBeLessThanOrEqual(2000);
  expect(points.at(-1)).toMatchObject({ rows: 9001, train: "9001" });
  const runs = points.map(({ rows }, place) => values.slice(points[place - 1]?.rows ?? 0, rows));
  expect(points.map(({ low, high }) => [low, high])).toEqual(
    runs.map((run) => [Math.min(...run), Math.max(...run)]),
  );
});

test.each([
  ["years", ["year,y", "1871,1", "1872,2"], ["1871-12", "1872-12"]],
  ["months, newest first", ["month,y", "2020-02,1", "2020-01,2"], ["2020-01", "2020-02"]],
  [
    "hours",
    ["time,y", "2020-01-01 23:00,1", "2020-01-02 00:00,2"],
    ["2020-01-01 23:00:00", "2020-01-02 00:00:00"],
  ],
])("training on %s ends at the point's own time", async (_, lines, limits) => {
  expect((await sketch(lines)).points.map(({ train }) => train)).toEqual(limits);
});

test("a panel shows its first group, without its missing rows", async () => {
  const lines = ["year,site,y", "2001,a,1", "2001,b,9", "2002,a,", "2002,b,9", "2003,a,3", "2003,b,9"];
  const { name, points } = await sketch(lines, { by: "site" });
  expect([name, ...points.map(({ low }) => low)]).toEqual(["y in a", 1, 3]);
});
