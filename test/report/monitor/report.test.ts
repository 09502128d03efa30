import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { plotText } from "../../../src/report/monitor/plot.ts";
import { listWarnings } from "../../../src/report/monitor/warnings.ts";
import { analysed, csv, NILE, NILE_REQUEST, normals, runs } from "../../analysis/analysed.ts";
import { panel, printed, SHOPS, yearly } from "./samples.ts";

const lastLine = (text) => text.trimEnd().split("\n").at(-1);
const parseCsv = (text) => Papa.parse<Record<string, string>>(text.trimEnd(), { header: true });

/** AR(0.7) errors. */
function persistent(seed) {
  const draw = normals(seed);
  let y = 0;
  return Array.from({ length: 220 }, (_, row) => {
    y = 0.7 * y + draw();
    return { year: 1700 + row, y };
  });
}

describe("one series", () => {
  test("begins with its alarm and the shift, and ends with the monitor in use", async () => {
    const analysis = await analysed(NILE, NILE_REQUEST);
    const text = printed(analysis);
    const shift = Math.round(JSON.parse(printed(analysis, "json")).series[0].results[0].shift);
    expect(text).toMatch(new RegExp(`level fell +${shift} +1899`));
    expect(text.split("\n")[0]).toBe(
      `Alarm at 1904 for flow: the level fell by about ${-shift}, probably from 1899 (between 1896 and 1902).`,
    );
    expect(lastLine(text)).toBe(
      "The chance of a false alarm is set to 5 %. Method: page detector, asymptotic threshold, γ = 0.25, open end, fixed fit, no clipping, plain scale.",
    );
  });

  test.each([
    [{ robust: true }, "recursive fit, clipping at 2.5, cosine scale"],
    [{ robust: true, residuals: ["plain", "absolute"] }, "clipping at 2.5 (plain) and 4 (absolute)"],
    [{ lags: 2, clip: 3 }, "fixed fit, clipping at 3, Bartlett scale with 2 lags"],
    [{ critical: 2, transform: "log" }, /^Method: .*critical value 2 as given.*log transform/],
  ])("the closing sentence states %j", async (options, words) => {
    expect(lastLine(printed(await analysed(NILE, { ...NILE_REQUEST, ...options })))).toMatch(words);
  });

  test("a diagnostic names its flag, in JSON too, and α is then only nominal", async () => {
    const analysis = await analysed(csv(persistent(1)), { y: ["y"], train: "200" });
    expect(printed(analysis)).toMatch(/^Warning: the training residuals are autocorrelated.*--robust/m);
    expect(lastLine(printed(analysis))).toMatch(/set to 5 %, but .*false-alarm rate is in doubt/);
    expect(JSON.parse(printed(analysis, "json")).series[0].diagnostics[0].message).toContain("--robust");
    expect(parseCsv(printed(analysis, "csv")).data[0].diagnostics).toContain("autocorrelation");
    expect(listWarnings(analysis.result)[0].remedy).toEqual({ robust: true });
  });

  test("silence says what would be seen, and a nearly blind monitor does not reassure", async () => {
    const draw = normals(5);
    const rows = Array.from({ length: 5100 }, () => ({ y: 1000 + 140 * draw() }));
    const lines = async (count) =>
      printed(await analysed(csv(rows.slice(0, count)), { y: ["y"], train: "100" })).split("\n");
    const [young, old] = [await lines(150), await lines(5100)];
    expect(young[0]).toBe("No alarm for y up to 150.");
    expect(young[1]).toMatch(/^A lasting shift of [34]\d0 from now on would show in about \d\d? rows/);
    expect(old[0]).toMatch(/^No alarm .* nearly blind/);
  });

  test("under logs a change is a percentage, and a gross one has no p-value", async () => {
    const rows = yearly(1900, 60).map(({ year, y }) => ({ year, y: (100 + y) * (year < 1950 ? 1 : 0.25) }));
    const request = { y: ["y"], train: "22", transform: "log", robust: true, critical: 50 };
    const text = printed(await analysed(csv(rows), request));
    expect(text).toMatch(/^Alarm at 1954 for y: the level fell by about 75 %, probably from 1950.* gross/);
    expect(text).toMatch(/50.000 +none \(gross\)/);
  });

  test("slopes name their coefficient, and the spread's shift is a factor", async () => {
    const draw = normals(2);
    const rows = Array.from({ length: 300 }, (_, row) => {
      const price = draw();
      return { price, y: (row < 150 ? 1 : 5) * price + draw() };
    });
    const request = { y: ["y"], x: ["price"], train: "100", residuals: ["slopes", "absolute"] };
    const analysis = await analysed(csv(rows), request);
    expect(printed(analysis)).toMatch(/slopes +price .* slope rose +\+\d/);
    expect(printed(analysis)).toMatch(/absolute .* spread grew +× \d/);
    expect(parseCsv(printed(analysis, "csv")).data.map((row) => row.coefficient)).toEqual(["price", ""]);
  });

  test("restarts give every alarm, and account for every row", async () => {
    const analysis = await analysed(csv(yearly(1900, 48, [1920, 1942], 200)), {
      y: ["y"],
      train: "11",
      restart: true,
    });
    const text = printed(analysis);
    expect(text.match(/^Alarm at \d+/gm)).toEqual(["Alarm at 1920", "Alarm at 1942"]);
    expect(text).toMatch(/2 +1921 to 1931 +11 +training, not monitored/);
    expect(text).toMatch(/1943 to 1947 +5 +not monitored: /);
    expect(parseCsv(printed(analysis, "csv")).data.map(({ stretch, label }) => [stretch, label])).toEqual([
      ["1", "1920"],
      ["2", "1942"],
    ]);
  });
});

describe("many series", () => {
  test("open with a summary, then the alarms by date, then the errors", async () => {
    const text = printed(await panel(SHOPS));
    expect(text).toMatch(
      /^2 of 3 monitored series raised an alarm; 2 could not be monitored.\nAlarm at 1930 for y in early/,
    );
    expect(
      text
        .match(/^(early|late|flat|young|quiet)/gm)
        ?.slice(0, 5)
        .join(),
    ).toBe("early,late,flat,young,quiet");
    expect(lastLine(text)).toContain("5 % for each series");
    expect(lastLine(printed(await panel(SHOPS, { joint: true })))).toContain("all detectors together");
  });

  test("a daily job that is still in training has a report and a plot", async () => {
    const [analysis] = await runs([csv(SHOPS.young)], { y: ["y"], train: "11" }, { keepRows: true });
    expect(printed(analysis)).toContain("No series was monitored; 1 still lacks training rows.");
    expect(plotText(analysis, "html", "")).toContain("1 not monitored");
  });

  test("a series with an error has a row in the CSV", async () => {
    const { data } = parseCsv(printed(await panel(SHOPS), "csv"));
    expect(data.map(({ group, error }) => [group, error !== ""])).toEqual(
      Object.keys(SHOPS).map((shop) => [shop, shop === "flat" || shop === "young"]),
    );
  });

  test("long tables are cut and say so, unless all is asked for; CSV is whole", async () => {
    const shops = Array.from({ length: 300 }, (_, shop) => [
      `s${shop}`,
      yearly(1900, 20, shop % 2 ? [1915] : []),
    ]);
    const analysis = await panel(Object.fromEntries(shops));
    const text = printed(analysis);
    expect(text).toMatch(
      /Alarms, earliest first: page detector of the level \(100 of 150\).*\(10 of 150\).*--long/s,
    );
    expect(text.match(/^s\d+ /gm)).toHaveLength(110);
    expect(printed(analysis, "text", true).match(/^s\d+ /gm)).toHaveLength(600);
    expect(parseCsv(printed(analysis, "csv")).data).toHaveLength(300);
  });

  test("diagnostics are summed up, with the remedy that they share", async () => {
    const groups = Object.fromEntries([..."abcde"].map((shop, seed) => [shop, persistent(seed + 1)]));
    const analysis = await panel(groups, { train: "200" });
    expect(listWarnings(analysis.result)[0]).toEqual({
      text: expect.stringMatching(/^Warning for 5 of 5 series \(a, b, c and 2 more\). For a: .*--robust/),
      remedy: { robust: true },
    });
    expect(lastLine(printed(analysis))).toContain("in doubt for 5 of the series");
  });

  test("a diagnostic in one series of many is named, but not made every series' concern", async () => {
    const sound = Array.from({ length: 199 }, (_, shop) => {
      const draw = normals(100 + shop);
      return [`s${shop}`, persistent(1).map(({ year }) => ({ year, y: draw() }))];
    });
    const analysis = await panel(Object.fromEntries([["odd", persistent(1)], ...sound]), { train: "200" });
    expect(listWarnings(analysis.result)).toEqual([
      {
        text: expect.stringMatching(
          /of 200 series, which among so many may be chance: autocorrelation in \d \(odd/,
        ),
        remedy: null,
      },
    ]);
  });
});

test("the CSV's columns of version 1.0 keep their places", async () => {
  const released =
    "response,detector,residuals,scale,critical,stop,label,direction,onset,onsetLabel,statistic,pValue,pValueBound";
  const segments = "break,before intercept,after intercept";
  expect(printed(await analysed(NILE, NILE_REQUEST), "csv")).toMatch(new RegExp(`^${released},shift,`));
  // The first row has no segments here.
  const { flat, early } = SHOPS;
  expect(printed(await panel({ flat, early }, { segments: true }), "csv")).toMatch(
    new RegExp(`^${released},${segments},shift,`),
  );
});
