import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { expect, test, vi } from "vitest";
import { monitorFigure, plotText } from "../../src/report/monitor/plot.ts";
import { monitorReport } from "../../src/report/monitor/report.ts";
import { render } from "../../src/report/report.ts";
import { figureToSvg } from "../../src/report/svg.ts";
import { analysed, CASUALTIES, NILE, NILE_PATH, nileRows } from "../analysis/analysed.ts";
import { cli, cliJson, expectRefusal, scratch, start } from "../support/cli.ts";
import { isWindows } from "../support/needs.ts";

const monitor = (file, ...more) => ["monitor", file, "--y", "flow", "--train", "25", ...more];
const PATIENCE = { timeout: 60_000 };

test.skipIf(isWindows)(
  "an alarm prints as its row arrives, and an interrupted stream keeps its state",
  async () => {
    const state = join(scratch(), "state.json");
    const { child, output, done } = start(monitor("-", "--state", state));
    child.stdin.write(nileRows(0, 33));
    await vi.waitUntil(() => existsSync(state), PATIENCE);
    expect(output.stdout).toBe("");
    child.stdin.write("1904,833\n");
    await vi.waitUntil(() => output.stdout.includes("Alarm at 1904 for flow: the level fell"), PATIENCE);
    child.kill("SIGINT");
    expect((await done).status).toBe(130);
    expect(output.stdout).toMatch(/Trained on 25 rows \(1871 to 1895\), monitored 9 /);

    const resumed = await cliJson(monitor("-", "--state", state), { input: nileRows(34) });
    expect(resumed).toEqual(await cliJson(monitor(NILE_PATH)));
  },
);

test.skipIf(isWindows)(
  "Ctrl-C on a stream gives the JSON, the plot and the trace of its whole rows",
  async () => {
    const [plot, trace] = ["a.svg", "a.csv"].map((name) => join(scratch(), name));
    const { child, output, done } = start(monitor("-", "--format", "json", "--plot", plot, "--trace", trace));
    child.stdin.write(`${nileRows(0, 34)}1905,7`);
    await vi.waitUntil(() => existsSync(trace) && readFileSync(trace, "utf8").includes(",1904,"), PATIENCE);
    child.kill("SIGINT");
    expect((await done).status).toBe(130);
    expect(JSON.parse(output.stdout).data.monitoring).toEqual({ rows: 9, from: "1896", to: "1904" });
    expect(readFileSync(plot, "utf8")).toMatch(/^<svg.*1904/s);
    expect(readFileSync(trace, "utf8").trimEnd().split("\n")).toHaveLength(10);
  },
);

test.skipIf(isWindows)(
  "Ctrl-C during training saves the rows so far, and a second run meanwhile is refused",
  async () => {
    const [state, trace] = ["state.json", "trace.csv"].map((name) => join(scratch(), name));
    const { child, done } = start(monitor("-", "--state", state, "--trace", trace));
    child.stdin.write(nileRows(0, 10));
    await vi.waitUntil(() => existsSync(state), PATIENCE);
    await expectRefusal(monitor(NILE_PATH, "--state", state), /state.json is in use by another run/);
    child.kill("SIGINT");
    expect(await done).toMatchObject({
      status: 130,
      stderr: expect.stringMatching(/still in training.*only 10.*saved in/s),
    });

    // A run that is refused takes its lines back, and each other one adds its own.
    const job = monitor("-", "--state", state, "--trace", trace);
    await cliJson(job, { input: nileRows(10, 40) });
    expect((await cli(job, { input: `${nileRows(40, 50)}1921,\n` })).status).toBe(2);
    const whole = join(scratch(), "whole.csv");
    expect(await cliJson(job, { input: nileRows(40) })).toEqual(
      await cliJson(monitor(NILE_PATH, "--trace", whole)),
    );
    expect(readFileSync(trace, "utf8")).toBe(readFileSync(whole, "utf8"));
  },
);

test.skipIf(isWindows)("without a state, Ctrl-C during training says that nothing is saved", async () => {
  const { child, output, done } = start(monitor("-", "--train", "1895"));
  child.stdin.write(nileRows(0, 10));
  await vi.waitUntil(() => output.stderr.includes("is read as a year"), PATIENCE);
  child.kill("SIGINT");
  expect(await done).toMatchObject({
    status: 130,
    stderr: expect.stringMatching(/during training; nothing is saved/),
  });
});

test("--fail-on-alarm exits 3 though nobody reads the output, also from a stream that never ends", async () => {
  for (const file of [NILE_PATH, "-"]) {
    const { child, done } = start(monitor(file, "--fail-on-alarm"));
    child.stdout.destroy();
    child.stdin.write(NILE);
    expect((await done).status).toBe(3);
  }
});

test("a panel with a group that cannot be monitored still gives the others' result and status", async () => {
  const input = `${CASUALTIES}1984-12,van,7,0.1\n`;
  const flags = "--y casualties --by seat --transform log --season --from 1976 --train 1981-12 --joint";
  const { status, stdout, stderr } = await cli(`monitor - ${flags} --fail-on-alarm --format json`, { input });
  expect(status).toBe(3);
  expect(stderr).toMatch(/"casualties" in "van" cannot be monitored/);
  expect(JSON.parse(stdout).series).toMatchObject([
    { group: "driver", results: [{ direction: "down" }] },
    { group: "front", results: [{ direction: "down" }] },
    { group: "rear" },
    { group: "van", error: expect.stringMatching(/too few training rows: none lies within --train/) },
  ]);
});

test("a refusal ends the command while its input is still open", async () => {
  const { child, done } = start(monitor("-", "--x", "rain"));
  child.stdin.write(nileRows(0, 3));
  expect(await done).toMatchObject({ status: 2, stderr: expect.stringMatching(/no column "rain"/) });
});

test("--fail-on-alarm exits 3 only after an alarm, and --plot writes its file", async () => {
  const [svg, html] = ["a.svg", "a.html"].map((name) => join(scratch(), name));
  expect((await cli(monitor(NILE_PATH, "--fail-on-alarm", "--plot", svg))).status).toBe(3);
  expect((await cli(monitor(NILE_PATH, "--fail-on-alarm", "--to", "1900", "--plot", html))).status).toBe(0);
  expect(readFileSync(svg, "utf8")).toMatch(/^<svg.*alarm at 1904, change from 1899/s);
  expect(readFileSync(html, "utf8")).toMatch(/^<!doctype html>.*No alarm.*<svg/s);
});

test("refusals are one line, and harm no file", async () => {
  const folder = scratch();
  const [data, notes] = ["data.csv", "notes.txt"].map((name) => join(folder, name));
  writeFileSync(data, NILE.replace("1950,890", "1950,"));
  writeFileSync(notes, "mine");
  await expectRefusal(monitor(data), /line 81, column "flow": the value is missing; --missing drop/);
  await expectRefusal(monitor(join(folder, "absent.csv")), /cannot read .*absent.csv: no such file/);
  await expectRefusal(monitor(folder), /cannot read .*directory/);
  await expectRefusal(monitor(data, "--state", data), /would overwrite/);
  await expectRefusal(monitor(NILE_PATH, "--state", notes), /notes.txt is cut short, damaged or no/);
  await expectRefusal(monitor(NILE_PATH, "--plot", "a.png"), /--plot must end in .svg or .html/);
  await expectRefusal(monitor(NILE_PATH, "--plot", join(folder, "no", "a.svg")), /--plot: cannot write/);
  await expectRefusal(monitor(data, "--trace", data), /would overwrite/);
  await expectRefusal(monitor(data, "--trace", notes), /the value is missing/);
  expect(readdirSync(folder)).toEqual(["data.csv", "notes.txt"]);
  expect(readFileSync(notes, "utf8")).toBe("mine");
});

test("users' text stays text in every output", async () => {
  const names = ["<script>", "=1+1", "a_b%", "</title><b>&amp;\x1b[2J"];
  const rows = Array.from({ length: 40 }, (_, t) => [
    `<i>${t}`,
    ...names.map((_, i) => Math.sin((i + 1) * t * t) + 9 * Number(t > 30)),
  ]);
  const text = [["<u>", ...names], ...rows].join("\n");
  const analysis = await analysed(text, { y: names, train: "20", segments: true }, { keepRows: true });
  const report = monitorReport(analysis.result, { timelines: analysis.timelines() });

  expect(JSON.parse(render(report, "json")).series.map(({ response }) => response)).toEqual(names);
  expect(render(report, "text")).not.toContain("\x1b");
  expect(render(report, "csv")).toContain(`\n"'=1+1",`);
  expect(render(report, "markdown")).toMatch(/&lt;script&gt;.*a\\_b%/s);
  expect(render(report, "latex")).toMatch(/\\textless\{\}script.*a\\_b\\%/s);

  const svgs = [undefined, 0, 3].map((series) => figureToSvg(monitorFigure(analysis, series)));
  const html = plotText(analysis, "html", names[3]);
  for (const markup of [...svgs, html]) {
    expect(markup).not.toMatch(/<(script|b|i|u)>/);
    expect(markup).not.toContain("\x1b");
  }
  const { document } = parseHTML(html);
  for (const tag of ["td", "text"]) {
    const shown = [...document.querySelectorAll(tag)].map((element) => element.textContent);
    expect(shown).toEqual(expect.arrayContaining(names.map((name) => name.replace("\x1b", " "))));
  }
});
