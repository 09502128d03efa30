import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { csv, NILE_FLOWS, normals } from "../analysis/analysed.ts";
import { workbook } from "../data/read.ts";
import { cli, cliJson, scratch } from "../support/cli.ts";
import { copiedArguments, downloaded, ends, lacksChromium, press, problemAt, useBrowser } from "./browser.ts";

const NILE = readFileSync("examples/nile.csv", "utf8");

/** Saves a file where the copied command will find it, and hands it to the page. */
async function choose(page, folder, name, contents, field = "#file") {
  writeFileSync(join(folder, name), contents);
  await page.setInputFiles(field, join(folder, name));
}

async function expectAgreement(page, cwd?) {
  await ends(page);
  const expected = await cliJson(await copiedArguments(page, cwd), { cwd });
  // Engines may differ in the last digit of a power or a logarithm.
  const rounded = (text) =>
    JSON.parse(text, (_, value) => (typeof value === "number" ? Number(value.toPrecision(10)) : value));
  expect(rounded(await downloaded(page, "JSON"))).toEqual(rounded(JSON.stringify(expected)));
  return expected;
}

describe.skipIf(lacksChromium)("the page's monitor", () => {
  const open = useBrowser("none");

  test("a dropped file gives the command line's alarm, and a plot", async () => {
    // On the first view, which is not the monitor's.
    const page = await open("?");
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], "nile.csv"));
      return transfer;
    }, NILE);
    await page.locator("#machine", { hasText: "WebAssembly" }).waitFor();
    await page.dispatchEvent("#result", "drop", { dataTransfer });
    await page.getByRole("slider").waitFor();

    const { auto } = await expectAgreement(page, "examples");
    expect(await copiedArguments(page)).toEqual(["monitor", "nile.csv"]);
    expect(await page.textContent(".verdict")).toMatch(/^Alarm at .* for flow.* 1899/);
    await page.locator("figure img").evaluate((image: HTMLImageElement) => image.decode());
    expect(await downloaded(page, "SVG")).toContain("1899");

    // A dragged line leaves the rest to be chosen, until the choices are put in the form.
    await page.getByRole("slider").press("ArrowLeft");
    await page.getByText("(1871 to 1894)").waitFor();
    const dragged = await expectAgreement(page, "examples");
    expect(dragged.auto.options.detector).toBe(auto.options.detector);
    await press(page, "Put these choices in the form");
    await page.locator(".choices").waitFor({ state: "detached" });
    const explicit = await expectAgreement(page, "examples");
    expect([explicit.auto, explicit.series]).toEqual([undefined, dragged.series]);
  });

  test("the end of training is dragged, or moved by keys, and the monitor runs again", async () => {
    const page = await open("?view=monitor&example=nile&run");
    await ends(page);
    const slider = page.getByRole("slider", { name: "End of training" });
    const { x, y, width } = await slider.boundingBox();
    // The rows are the years from 1871 to 1970.
    await page.mouse.move(x + (width * 24) / 99, y + 20);
    await page.mouse.down();
    await page.mouse.move(x + (width * 19) / 99, y + 20);
    await page.mouse.up();
    await page.getByText("(1871 to 1890)").waitFor();
    expect((await expectAgreement(page)).data.training.rows).toBe(20);
    await slider.press("ArrowRight");
    await page.getByText("(1871 to 1891)").waitFor();
    expect(await slider.getAttribute("aria-valuetext")).toBe("1891, after 21 rows");
  });

  test("at 1,280 pixels the widest table of outcomes is whole", async () => {
    const settings = "x=petrol_price&y=log_front,log_rear&train=1981-12&season&from=1976";
    const page = await open(
      `?view=monitor&example=seatbelts&${settings}&detector=page,cusum-down&residuals=plain,squared&no-plot&run`,
    );
    await ends(page);
    const overflows = await page
      .locator(".scroller", { hasText: "p-value" })
      .evaluateAll((frames) => frames.map((frame) => frame.scrollWidth - frame.clientWidth));
    expect(overflows).toEqual([0, 0]);
  });

  test("the monitor is tested on series like the file's, as the command does it", async () => {
    const page = await open("?view=monitor&example=nile&no-plot&run");
    await press(page, "Test this monitor");
    const { stdout } = await cli("study --like examples/nile.csv --y flow --train 25");
    await page.locator(".finding").waitFor();
    expect(await page.locator(".finding p").allTextContents()).toEqual(stdout.split("\n\n")[0].split("\n"));
  });

  test("an example runs from its address, and each response has a plot", async () => {
    const page = await open("?view=monitor&example=seatbelts&segments&run", { width: 360, height: 740 });
    await expectAgreement(page);
    await page.getByLabel("Plot", { exact: true }).selectOption("log_rear");
    await page.getByAltText(/^log_rear/).waitFor();
    expect(await downloaded(page, "SVG")).toContain("Monitoring log_rear");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  });

  test("a warning's button applies its remedy, and runs again", async () => {
    const draw = normals(1);
    let y = 0;
    const rows = Array.from({ length: 260 }, (_, row) => {
      y = 0.7 * y + draw();
      return { year: 1700 + row, y };
    });
    const [page, folder] = [await open("?view=monitor&y=y&train=200&variance=plain"), scratch()];
    await choose(page, folder, "memory.csv", csv(rows));
    await press(page, "Monitor");
    await ends(page);
    expect(await page.textContent(".method")).toContain("in doubt");
    await press(page, "Try --robust");
    await page.locator(".method", { hasText: "cosine" }).waitFor();
    expect(new URL(page.url()).search).toBe("?view=monitor&y=y&train=200&robust");
    await expectAgreement(page, folder);
  });

  test("a panel with restarts gives the command line's result and trace, an overview and a report", async () => {
    const page = await open("?view=monitor&example=casualties&restart&where=seat=front&where=seat=rear&run");
    const { series } = await expectAgreement(page);
    expect(series.map(({ group }) => group)).toEqual(["front", "rear"]);
    await page.getByAltText(/^All series/).waitFor();
    await page.getByLabel("Plot", { exact: true }).selectOption("front");
    await page.getByAltText(/^front/).waitFor();
    expect(await downloaded(page, "HTML")).toContain("Monitoring 2 series by seat");

    const trace = join(scratch(), "trace.csv");
    await cli([...(await copiedArguments(page)), "--trace", trace]);
    const rounded = (text) => text.replace(/-?\d+\.\d+/g, (number) => Number(number).toFixed(6));
    expect(rounded(await downloaded(page, "trace"))).toBe(rounded(readFileSync(trace, "utf8")));
  });

  test("a long table in JSON Lines is split by a column that is picked", async () => {
    const records = ["a", "b"].flatMap((site) =>
      NILE_FLOWS.map((flow, row) => ({ year: 1871 + row, site, flow })),
    );
    const [page, folder] = [await open("?view=monitor&y=flow&train=25&no-plot&long"), scratch()];
    await choose(page, folder, "sites.jsonl", records.map((record) => JSON.stringify(record)).join("\n"));
    await page.getByRole("group", { name: "A series for each value of: columns" }).getByLabel("site").check();
    await press(page, "Monitor");
    await expectAgreement(page, folder);
    expect(await page.textContent(".verdict")).toContain("2 of 2 series raised an alarm");
  });

  test("a gzipped file joins a workbook", async () => {
    const [page, folder] = [await open("?view=monitor&y=flow&x=rain&train=25&no-plot"), scratch()];
    const rain = Array.from({ length: 100 }, (_, row) => [1871 + row, (row * 37) % 11]);
    await choose(page, folder, "nile.csv.gz", gzipSync(Buffer.from(NILE)));
    await choose(page, folder, "rain.xlsx", workbook({ Rain: [["year", "rain"], ...rain] }), "#join");
    await press(page, "Monitor");
    const { series } = await expectAgreement(page, folder);
    expect(Object.keys(series[0].coefficients)).toEqual(["intercept", "rain"]);
  });

  test("markup in names stays text: on the page, in downloads and in the command", async () => {
    const name = "=<img src=x onerror=alert(1)>, $(echo it's) & \\input{a}";
    const [page, folder] = [await open("?view=monitor&train=25"), scratch()];
    await choose(
      page,
      folder,
      "-<b> $HOME.csv",
      NILE.replace("flow", () => `"${name}"`),
    );
    await page.getByRole("group", { name: "Responses: columns" }).getByLabel(name).check();
    await press(page, "Monitor");

    const { series } = await expectAgreement(page, folder);
    expect(series[0].results[0].label).toBe("1904");
    expect(await page.textContent(".verdict")).toContain("<img src=x onerror=alert(1)>");
    expect(await downloaded(page, "SVG")).toContain("&lt;img src=x");
    await page.locator("figure img").evaluate((image: HTMLImageElement) => image.decode());
    expect(await page.locator("img[src=x], b").count()).toBe(0);
    expect(await downloaded(page, "CSV")).toContain("'=<img");
    expect(await downloaded(page, "LaTeX")).not.toContain("\\input");
  });

  test.each([
    ["a spoilt number", NILE.replace(/^1900,.*/m, "1900,8x4"), "y=flow&train=25", "file"],
    ["a bad training period", NILE, "y=flow&train=200%25", "train"],
    ["an unknown column", NILE, "y=flw&train=25", "y"],
    ["a bad setting in a closed group", NILE, "y=flow&train=25&critical=-1", "critical"],
  ])("%s gets the command line's error beside its field", async (_, text, settings, field) => {
    const [page, cwd] = [await open(`?view=monitor&${settings}`), scratch()];
    await choose(page, cwd, "data.csv", text);
    await press(page, "Monitor");
    await ends(page, "failed");
    expect(await problemAt(page, field)).toBe((await cli(await copiedArguments(page), { cwd })).stderr);
  });

  test.each([
    ["y=flow", "choose a file"],
    ["example=nil", 'example must be one of nile, seatbelts, casualties, not "nil"'],
  ])("?%s has no data to run on, and says so", async (settings, cause) => {
    const page = await open(`?view=monitor&${settings}&run`);
    await ends(page, "failed");
    expect(await problemAt(page, "file")).toContain(cause);
  });
});
