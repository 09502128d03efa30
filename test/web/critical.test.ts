import { describe, expect, test } from "vitest";
import { cli, cliJson } from "../support/cli.ts";
import {
  copied,
  copiedArguments,
  downloaded,
  ends,
  lacksChromium,
  press,
  problemAt,
  useBrowser,
} from "./browser.ts";

const ENDLESS = "?functional=page&gamma=0,0.25&alpha=0.05,0.1&paths=1e12&threads=1&run";

const shown = async (page, line) =>
  (await page.locator(`[data-line="${line}"] td`).allTextContents()).map(Number);

/** What the page shows against the copied command, run on the command line's CPU back end. */
async function expectAgreement(page) {
  const { cells } = await cliJson([...(await copiedArguments(page)), "--backend", "cpu"]);
  const values = await shown(page, "value");
  expect(values).toHaveLength(cells.length);
  for (const [place, { value }] of cells.entries())
    expect(Math.abs(values[place] - value)).toBeLessThan(2e-3);
  return cells;
}

describe.skipIf(lacksChromium)("the page on a software WebGPU adapter", () => {
  const open = useBrowser("software");

  test.each([
    "paths=5000&seed=7",
    "functional=range,cusum&gamma=0.3&method=scan&train=50&horizon=200&paths=4000&seed=7",
  ])("agrees with the command line for ?%s", async (settings) => {
    const page = await open(`?${settings}&backend=gpu&run`);
    await ends(page);
    expect(await page.textContent("#result")).toMatch(/Back end: gpu \(.*swiftshader.*software adapter/);
    await expectAgreement(page);
  });

  test("auto passes the adapter over, and says so", async () => {
    const page = await open(ENDLESS);
    await page.locator(".warning", { hasText: /using the CPU.*software/ }).waitFor();
    await page.locator(".notes", { hasText: "Back end: cpu" }).waitFor();
    await press(page, "Cancel");
    await page.locator("#machine", { hasText: "only a software adapter" }).waitFor();
  });

  test("a run on the GPU can be cancelled, and another started", async () => {
    const page = await open(`${ENDLESS}&backend=gpu`);
    await page.waitForSelector('[data-line="s.e."]');
    await press(page, "Cancel");
    await ends(page, "cancelled");
    await page.fill("#paths", "1000");
    await press(page, "Simulate");
    await ends(page);
    expect(await page.textContent("#result")).toMatch(/1,000 paths by the bridge method.*Back end: gpu/);
  });
});

describe.skipIf(lacksChromium)("the page without WebGPU", () => {
  const open = useBrowser("none");

  test("runs WebAssembly in workers, says so, and downloads what the command prints", async () => {
    const page = await open("?paths=20000&seed=3&run");
    await ends(page);
    await page.locator("#machine", { hasText: /No GPU to use.*WebAssembly SIMD/ }).waitFor();
    const cells = await expectAgreement(page);
    expect(await shown(page, "paper")).toEqual(cells.map((cell) => cell.paper));

    const command = [...(await copiedArguments(page)), "--backend", "cpu", "--format"];
    const untimed = (text) => text.replace(/[\d.]+ s\./, "");
    expect(await downloaded(page, "CSV")).toBe((await cli([...command, "csv"])).stdout);
    expect(untimed(await downloaded(page, "LaTeX"))).toBe(untimed((await cli([...command, "latex"])).stdout));
  });

  test("errors shrink as it runs, and cancelling ends every worker", async () => {
    const page = await open(ENDLESS);
    await page.waitForSelector('[data-state=running] [data-line="s.e."]');
    const [first] = await shown(page, "s.e.");
    await expect
      .poll(async () => (await shown(page, "s.e."))[0], { timeout: 60_000 })
      .toBeLessThan(0.8 * first);
    expect(page.workers().length).toBeGreaterThan(0);
    await press(page, "Cancel");
    await ends(page, "cancelled");
    expect(await shown(page, "value")).toHaveLength(4);
    await expect.poll(() => page.workers().length, { timeout: 60_000 }).toBe(0);
  });

  test("settings go to the address by keyboard alone, and come back from it", async () => {
    const page = await open("?functional=cusum&gamma=0&alpha=0.05&paths=2000");
    await page.getByRole("radio", { name: "Grid" }).focus();
    for (const key of ["ArrowRight", "Tab", "2", "Enter"]) await page.keyboard.press(key);
    await ends(page);
    expect(new URL(page.url()).search).toBe(
      "?functional=cusum&gamma=0&alpha=0.05&paths=2000&limit&horizon-ratio=2",
    );
    const [cell] = await expectAgreement(page);
    expect(await shown(page, "exact")).toEqual([Number(cell.exact.toFixed(4))]);

    await page.fill("#gamma", "0.1");
    await page.getByText("The settings have changed since this run").waitFor();
    await page.getByRole("link", { name: "Monitor" }).click();
    await page.goBack();
    await page.reload();
    expect([await page.inputValue("#gamma"), await page.inputValue("#horizon-ratio")]).toEqual(["0.1", "2"]);
  });

  test("the surface turns by pointer and keyboard, at phone width", async () => {
    const page = await open("?functional=page&paths=2000&run", { width: 360, height: 740 });
    await ends(page);
    const surface = page.getByRole("application");
    const outline = () => surface.locator("path").getAttribute("d");
    const first = await outline();
    expect(await surface.locator("polygon").count()).toBe(5 * 4);

    await surface.press("ArrowLeft");
    await expect.poll(outline).not.toBe(first);
    await surface.press("Home");
    await expect.poll(outline).toBe(first);
    await surface.dragTo(surface, { targetPosition: { x: 40, y: 60 } });
    await expect.poll(outline).not.toBe(first);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  });

  test.each([
    ["functional=pge", "functional"],
    ["seed=0x10", "seed"],
    ["limit&grid=100", "grid"],
  ])("?%s gets the command line's error beside its field", async (settings, field) => {
    const page = await open(`?${settings}&run`);
    await ends(page, "failed");
    expect(await problemAt(page, field)).toBe((await cli(await copiedArguments(page))).stderr);
  });

  test("backend=gpu is refused rather than moved to the CPU", async () => {
    const page = await open("?backend=gpu&run");
    await ends(page, "failed");
    expect(await problemAt(page, "backend")).toContain("no usable GPU");
  });

  test("a misspelt setting stops the run until it is removed", async () => {
    const page = await open("?gama=0.3&paths=1000&run");
    await ends(page, "failed");
    expect(await page.textContent(".problem")).toContain('unknown setting, "gama"');
    await press(page, "Remove “gama” from the address");
    await press(page, "Simulate");
    await ends(page);
  });

  test("the benchmark checks its back end and gives a summary to copy", async () => {
    const page = await open("?view=benchmark&paths=1000");
    await press(page, "Run benchmark");
    await ends(page);
    const summary = await copied(page, "summary");
    expect(summary.match(/passed/g)).toHaveLength(3);
    expect(summary).toMatch(/\| scan +\| +1,000 \|[\s\S]*Back end: cpu[\s\S]*Browser: /);
  });
});
