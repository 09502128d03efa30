import { createReadStream } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { InputError, monitorTable } from "../../dist/index.js";
import { cliJson } from "../support/cli.ts";
import { CASUALTIES, NILE, NILE_FLOWS, NILE_PATH, nileRows } from "./analysed.ts";

const NILE_OPTIONS = { y: "flow", train: 25 };
const YEARS = NILE_FLOWS.map((_, row) => 1871 + row);

test("bytes, text, a stream, columns and records give the command's JSON", async () => {
  const expected = await cliJson(["monitor", NILE_PATH, "--y", "flow", "--train", "25"]);
  const alarms = [];
  for (const data of [
    gzipSync(NILE),
    NILE,
    createReadStream(NILE_PATH),
    { year: YEARS, flow: new Float64Array(NILE_FLOWS) },
    YEARS.map((year, row) => ({ year, flow: NILE_FLOWS[row] })),
  ]) {
    const { notices, ...result } = await monitorTable(data, {
      ...NILE_OPTIONS,
      onAlarm: (alarm) => alarms.push(alarm),
    });
    expect(result).toEqual(expected);
    expect(notices.join()).toMatch(/'critical: calibrated'/);
  }
  expect(alarms).toMatchObject([{ response: "flow", group: null, label: "1904" }]);
});

test("records keep their dates, missing values and text", async () => {
  const records = CASUALTIES.trim()
    .split("\n")
    .slice(1)
    .map((line, row) => {
      const [month, seat, casualties] = line.split(",");
      return {
        month: new Date(month),
        seat: `${seat}, "belted"`,
        casualties: row === 500 ? null : Number(casualties),
      };
    });
  const options = { y: "casualties", transform: "log", season: true, missing: "drop", from: 1976 };
  const panel = await monitorTable(records, { ...options, by: "seat", train: new Date("1981-12-31") });
  const front = await monitorTable(CASUALTIES, { ...options, where: { seat: "front" }, train: "1981-12" });
  const [{ statistic, stop }] = front.series[0].results;
  expect(panel.series[1]).toMatchObject({ group: 'front, "belted"', results: [{ statistic, stop }] });
  expect(panel.data.dropped).toBe(1);
});

test("a state, a trace and a plot come back as text", async () => {
  const { state } = await monitorTable(nileRows(0, 20), { ...NILE_OPTIONS, state: null });
  const { series, trace, plot } = await monitorTable(NILE, {
    ...NILE_OPTIONS,
    state,
    trace: true,
    plot: "svg",
  });
  expect(series[0].results[0].label).toBe("1904");
  expect(trace.trimEnd().split("\n")).toHaveLength(76);
  expect(plot).toMatch(/^<svg.*1904/s);
});

test("a signal stops a stream that never ends", async () => {
  const stop = new AbortController();
  async function* endless() {
    yield NILE;
    await new Promise(() => {});
  }
  const run = monitorTable(endless(), {
    ...NILE_OPTIONS,
    signal: stop.signal,
    onAlarm: () => stop.abort(new Error("enough")),
  });
  await expect(run).rejects.toThrow("enough");
});

test.each([
  ["examples/nile.csv", NILE_OPTIONS, /give a file's contents, not its path/],
  [NILE_FLOWS, NILE_OPTIONS, /record 1 is no object/],
  [{ year: YEARS, flow: [1, 2] }, NILE_OPTIONS, /column "flow" has 2 rows, but the first has 100/],
  [[], NILE_OPTIONS, /has no rows/],
  [undefined, NILE_OPTIONS, /must be bytes, text, columns or records/],
  [NILE, { y: "flow", auto: false }, /give 'train'/],
  [NILE, { ...NILE_OPTIONS, plot: "png" }, /'plot' must be one of svg, html/],
  [NILE, { ...NILE_OPTIONS, groups: 3 }, /'groups' needs 'joint' and 'by'/],
])("refusal %#", async (data, options, cause) => {
  const error = await monitorTable(data, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(cause);
});
