import { expect, test } from "vitest";
import { monitorParts } from "../../src/report/monitor/report.ts";
import { analysed, csv, normals } from "./analysed.ts";

/** `value` gets the row's number, from 1, and a normal draw. */
async function told(value, request, rows = 400) {
  const draw = normals(4);
  const input = csv(Array.from({ length: rows }, (_, t) => ({ y: value(t + 1, draw()) })));
  const { result, timelines } = await analysed(input, { y: ["y"], train: "100", critical: 4, ...request });
  const [{ diagnostics }] = result.series;
  const verdict = monitorParts(result, { timelines }).verdict.join(" ");
  return { verdict, diagnostics, kinds: diagnostics.map(({ kind }) => kind) };
}

const MULTISCALE = { detector: "multiscale" };

test.each([
  [1, 100, MULTISCALE, /the latest row lies about (9\d|1[01]0) standard deviations above/],
  [4, -100, MULTISCALE, /the latest 4 rows lie about (9\d|1[01]0) standard deviations below/],
  [3, 100, { ...MULTISCALE, ar: 1 }, /the latest 3 rows lie/],
  [20, 6, { robust: true }, /the latest 20 rows lie about [56]\.?\d? standard/],
])(
  "%d last rows that lie %d out are told of before they raise an alarm",
  async (rows, size, request, words) => {
    const { verdict, diagnostics } = await told((t, z) => z + (t > 400 - rows ? size : 0), request);
    expect(verdict).toMatch(/^No alarm .* but the series ends far from the model/);
    expect(diagnostics[0]).toMatchObject({ kind: "far-rows", message: expect.stringMatching(words) });
  },
);

test("an outlier that has passed, or that lies on the side not looked at, is not", async () => {
  expect((await told((t, z) => z + (t === 399 ? 100 : 0), MULTISCALE)).kinds).toEqual([]);
  expect((await told((t, z) => z + (t > 397 ? 100 : 0), { detector: "multiscale-down" })).kinds).toEqual([]);
});

test("nothing is promised past the horizon", async () => {
  const { verdict } = await told((_, z) => z, { horizon: 100 });
  expect(verdict).toContain("The horizon is reached");
  expect(verdict).not.toContain("would show");
  expect((await told((_, z) => z, { horizon: 303 })).verdict).toContain("ends monitoring in 3 rows");
});

test("a step that sets off the spread's detector first is still told as one of the level", async () => {
  const request = { robust: true, residuals: ["plain", "absolute"] };
  const { verdict } = await told((t, z) => z + (t > 300 ? 40 : 0), request);
  expect(verdict).toMatch(/the level rose by about (39|40)/);
});

test("rows that wait to train a restart are not taken for quiet", async () => {
  const { verdict } = await told((t, z) => z + (t > 350 ? 40 : 0), { ...MULTISCALE, restart: true });
  expect(verdict).toContain("Monitoring starts again once");
});

test("a change that raised the alarm is not also called a jump, or a growing spread", async () => {
  const bend = (t, z) => 0.01 * z + Math.max(t - 300, 0);
  expect((await told(bend, { ...MULTISCALE, transform: "diff" })).kinds).not.toContain("jump");
  const step = (t, z) => t + z + (t > 200 ? 1e6 : 0);
  expect((await told(step, { ...MULTISCALE, trend: true })).kinds).toEqual([]);
});

test("a one-sided detector that a fall has blinded is told so, and keeps its side", async () => {
  const { diagnostics } = await told((t, z) => z - (t > 300 ? 50 : 0), { detector: "page-up" });
  expect(diagnostics.slice(-1)).toMatchObject([
    {
      message: expect.stringContaining("moved down since training"),
      remedy: { detector: ["multiscale-up"] },
    },
  ]);
});
