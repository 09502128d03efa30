import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { expect, test, vi } from "vitest";
import { monitorReport } from "../../src/report/monitor.ts";
import { monitorFigure } from "../../src/report/monitor-figure.ts";
import { monitorHtml } from "../../src/report/monitor-html.ts";
import { render } from "../../src/report/report.ts";
import { figureToSvg } from "../../src/report/svg.ts";
import { analysed, NILE, NILE_PATH, nileRows } from "../analysis/analysed.ts";
import { cli, cliJson, expectRefusal, scratch, start } from "../support/cli.ts";

const monitor = (file, ...more) => ["monitor", file, "--y", "flow", "--train", "25", ...more];
const PATIENCE = { timeout: 60_000 };

test("an alarm prints as its row arrives, and an interrupted stream keeps its state", async () => {
  const state = join(scratch(), "state.json");
  const { child, output, done } = start(monitor("-", "--state", state));
  child.stdin.write(nileRows(0, 33));
  await vi.waitUntil(() => existsSync(state), PATIENCE);
  expect(output.stdout).toBe("");
  child.stdin.write("1904,833\n");
  await vi.waitUntil(() => output.stdout.includes("Alarm at 1904 for flow: the level fell"), PATIENCE);
  child.kill("SIGINT");
  expect((await done).status).toBe(130);

  const resumed = await cliJson(monitor("-", "--state", state), { input: nileRows(34) });
  expect(resumed).toEqual(await cliJson(monitor(NILE_PATH)));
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
  expect(readFileSync(svg, "utf8")).toMatch(/^<svg.*alarm at 1904, onset 1897/s);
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
  const report = monitorReport(analysis.result);

  expect(JSON.parse(render(report, "json")).series.map(({ response }) => response)).toEqual(names);
  expect(render(report, "text")).not.toContain("\x1b");
  expect(render(report, "csv")).toContain(`\n"'=1+1",`);
  expect(render(report, "markdown")).toMatch(/&lt;script&gt;.*a\\_b%/s);
  expect(render(report, "latex")).toMatch(/\\textless\{\}script.*a\\_b\\%/s);

  const svgs = [undefined, [0], [3]].map((responses) => figureToSvg(monitorFigure(analysis, responses)));
  const html = monitorHtml(names[3], report, names, svgs);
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
