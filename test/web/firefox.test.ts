// Playwright drives only its own build of Firefox, so these few tests use Puppeteer.
import { launch } from "puppeteer-core";
import { describe, expect, onTestFinished, test } from "vitest";
import { cliJson } from "../support/cli.ts";
import { commandPath, isPutOff, lacks } from "../support/needs.ts";
import { serve } from "./browser.ts";

const executablePath = commandPath("firefox-esr") ?? commandPath("firefox");

/** The browser reaches nothing but 127.0.0.1. */
const QUIET = {
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.proxy.type": 0,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "app.update.disabledForTesting": true,
  "app.normandy.enabled": false,
  "browser.region.network.url": "",
  "datareporting.policy.dataSubmissionEnabled": false,
  "toolkit.telemetry.enabled": false,
  "dom.push.connection.enabled": false,
};

/** Gives a function that opens an address, waits for its run to end well, and reads elements' text. */
async function startFirefox(webGpu: boolean, width: number) {
  const server = await serve();
  onTestFinished(async () => void (await server.stop()));
  const extraPrefsFirefox = { ...QUIET, "dom.webgpu.enabled": webGpu, "gfx.webgpu.ignore-blocklist": true };
  const browser = await launch({ browser: "firefox", executablePath, extraPrefsFirefox });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const faults: unknown[] = [];
  page.on("pageerror", (error) => faults.push(error));
  page.setDefaultTimeout(90_000);
  await page.setViewport({ width, height: 800 });

  const texts = (selector) => page.$$eval(selector, (found) => found.map((element) => element.textContent));
  async function run(address: string) {
    await page.goto(new URL(address, server.url).href);
    await page.waitForSelector("[data-state=done], [data-state=failed]");
    expect([...faults, ...(await texts(".problem"))]).toEqual([]);
  }
  return { page, run, texts };
}

async function expectCriticalValues({ run, texts }, backend: string) {
  await run(`?functional=page&gamma=0,0.25&alpha=0.05&paths=4000&backend=${backend}&run`);
  const { cells } = await cliJson(
    "critical --functional page --gamma 0,0.25 --alpha 0.05 --paths 4000 --backend cpu",
  );
  expect((await texts("[data-line=value] td")).map(Number)).toEqual(
    cells.map(({ value }) => expect.closeTo(value, 2.4)),
  );
  expect((await texts(".notes")).join()).toContain(`Back end: ${backend}`);
}

describe.skipIf(isPutOff("firefox") || lacks("firefox", executablePath !== undefined))(
  "the page in Firefox",
  () => {
    test("without WebGPU, on a phone: simulates, monitors and draws", async () => {
      const firefox = await startFirefox(false, 360);
      const { page, run, texts } = firefox;
      await expectCriticalValues(firefox, "cpu");
      await page.waitForSelector("#machine::-p-text(this browser has no WebGPU)");

      await run("?view=monitor&example=nile&run");
      expect((await texts(".verdict")).join()).toContain("Alarm at 1904 for flow");
      await (await page.waitForSelector("figure img"))?.evaluate((image) => image.decode());
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
    });

    test("with WebGPU: the kernels agree with the command line", async ({ skip }) => {
      const firefox = await startFirefox(true, 1280);
      await firefox.run("?paths=1000&backend=cpu&run");
      const hasAdapter = await firefox.page.evaluate(async () =>
        Boolean(await navigator.gpu?.requestAdapter()),
      );
      skip(lacks("a WebGPU adapter in Firefox", hasAdapter));
      await expectCriticalValues(firefox, "gpu");
    });
  },
);
