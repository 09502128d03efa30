import { expect, test } from "vitest";
import { analysed, csv, normals } from "./analysed.ts";

test.each([
  ["plain", "a rise in level", (noise, after) => noise + (after ? 20 : 0)],
  ["plain", "a fall in level", (noise, after) => noise - (after ? 20 : 0)],
  ["squared", "a rise in spread", (noise, after) => Math.sign(noise) * (after ? 9 : 1)],
  ["squared", "a fall in spread", (noise, after) => Math.sign(noise) * (after ? 1 : 9)],
])("the break in %s residuals is the last row before %s", async (residuals, _, response) => {
  const draw = normals(5);
  const rows = Array.from({ length: 200 }, (_, row) => ({ y: response(draw(), row >= 120) + draw() / 10 }));
  const request = { y: ["y"], train: "50", residuals: [residuals], segments: true };
  const { series } = (await analysed(csv(rows), request)).result;
  expect(series[0].segments).toMatchObject([{ label: "120", before: { rows: 120 }, after: { rows: 80 } }]);
});
