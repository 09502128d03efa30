import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { monitorFigure, plotText } from "../../../src/report/monitor/plot.ts";
import { analysed, csv, NILE, NILE_FLOWS, NILE_REQUEST, normals } from "../../analysis/analysed.ts";
import { panel, printed, SHOPS, yearly } from "./samples.ts";

const KEPT = { keepRows: true };
const YEAR = (key) => new Date(key).getUTCFullYear();

/** For each of a panel's marks of one kind, the values that it draws in these channels. */
function drawn(panel, kind, ...channels) {
  return panel.marks
    .filter((mark) => mark.ariaLabel === kind)
    .map((mark) => {
      const { channels: found } = mark.initialize();
      return channels.map((name) =>
        [...found[name].value].map((value) => (name[0] === "x" ? YEAR(value) : value)),
      );
    });
}

test("the detector and the boundary are drawn as they are defined", async () => {
  const analysis = await analysed(NILE, { ...NILE_REQUEST, detector: "cusum" }, KEPT);
  const training = NILE_FLOWS.slice(0, 25);
  const mean = training.reduce((a, b) => a + b) / 25;
  const scale = Math.sqrt(training.reduce((sum, y) => sum + (y - mean) ** 2, 0) / 24);
  const [[years, boundary], [, detector]] = drawn(monitorFigure(analysis).panels[2], "line", "x", "y");
  expect(years).toEqual(Array.from({ length: 75 }, (_, row) => 1896 + row));
  let sum = 0;
  for (let k = 1; k <= 75; k++) {
    sum += NILE_FLOWS[24 + k] - mean;
    expect(detector[k - 1]).toBeCloseTo(Math.abs(sum) / scale, 10);
    expect(boundary[k - 1]).toBeCloseTo(2.43 * 5 * (1 + k / 25) * (k / (25 + k)) ** 0.25, 10);
  }
});

test.each([
  { robust: true },
  { residuals: ["absolute"], x: ["x"], fit: "recursive" },
  { residuals: ["slopes"], x: ["x"] },
])("under %j the curves first cross at the alarm's line", async (options) => {
  const draw = normals(3);
  const rows = yearly(1800, 200).map(({ year }, row) => {
    const x = (row * 7) % 5;
    return { year, x, y: draw() + (row < 100 ? 0 : 6 * x) };
  });
  const analysis = await analysed(csv(rows), { y: ["y"], train: "60", ...options }, KEPT);
  const [, , panel] = monitorFigure(analysis).panels;
  const [[years, boundary], [, detector]] = drawn(panel, "line", "x", "y");
  const crossing = years[detector.findIndex((value, row) => value > boundary[row])];
  expect(crossing).toBeGreaterThanOrEqual(1900);
  expect(panel.y.label).toContain(`alarm at ${crossing}`);
  expect(drawn({ marks: panel.marks.slice(3) }, "rule", "x")[1]).toEqual([[crossing]]);
});

test("every stretch is drawn, and the rows between them are shaded", async () => {
  const request = { y: ["y"], train: "11", restart: true };
  const [, , panel] = monitorFigure(
    await analysed(csv(yearly(1900, 48, [1920, 1942], 200)), request, KEPT),
  ).panels;
  const spans = drawn(panel, "line", "x").map(([years]) => [years[0], years.at(-1)].join());
  expect(spans).toEqual(["1911,1920", "1911,1920", "1932,1942", "1932,1942"]);
  const [training, unmonitored, intervals] = drawn(panel, "rect", "x1", "x2");
  expect(intervals[0]).toEqual([1920, 1942]);
  expect([training, unmonitored]).toEqual([
    [
      [1900, 1921],
      [1910, 1931],
    ],
    [[1942], [1947]],
  ]);
});

test("a panel's overview has every series, those with an alarm first and by date", async () => {
  const { panels } = monitorFigure(await panel(SHOPS));
  expect(panels.map((each) => drawn(each, "text", "text")[1][0])).toEqual([
    ["early", "late"],
    ["quiet"],
    ["flat", "young"],
  ]);
  expect(drawn(panels[0], "dot", "x")).toEqual([[[1930, 1953]]]);
});

test("the overview's size does not grow with the series", async () => {
  const size = async (count) => {
    const shops = Array.from({ length: count }, (_, shop) => [`s${shop}`, yearly(1900, 14)]);
    return plotText(await panel(Object.fromEntries(shops)), "svg", "").length;
  };
  expect(await size(1000)).toBeLessThan(1.05 * (await size(200)));
});

test("users' text stays text in every format", async () => {
  const name = "=<b>a_b%</b>\u001b";
  const analysis = await panel({ [name]: SHOPS.early, "<i>": SHOPS.flat });
  expect(printed(analysis)).not.toContain("\u001b");
  expect(printed(analysis, "csv")).toContain(`"'=<b>`);
  expect(printed(analysis, "markdown")).not.toMatch(/<[bi]>/);
  expect(printed(analysis, "latex")).not.toContain("a_b");
  for (const format of ["svg", "html"] as const) {
    const markup = plotText(analysis, format, "<u>.csv");
    expect(markup).toMatch(/(&lt;|&#60;)b/);
    expect(markup).not.toContain("\u001b");
    expect(parseHTML(markup).document.querySelectorAll("b, i, u")).toHaveLength(0);
  }
});
