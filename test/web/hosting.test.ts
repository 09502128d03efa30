import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { build } from "esbuild";
import sirv from "sirv";
import { describe, expect, onTestFinished, test } from "vitest";
import { cliJson, scratch } from "../support/cli.ts";
import { ends, lacksChromium, press, problemAt, useBrowser } from "./browser.ts";

/** A plain static host: no special headers. */
async function host(folder) {
  const server = createServer(sirv(folder)).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

const TWO_CARDS = `{
  const request = GPU.prototype.requestAdapter;
  GPU.prototype.requestAdapter = async function (options) {
    const info = { description: options.powerPreference + " card" };
    return Object.defineProperty(await request.call(this, options), "info", { value: info });
  };
}`;

describe.skipIf(lacksChromium)("on any static host", () => {
  const open = useBrowser("software");

  test("the page works under a sub-path", async () => {
    const folder = scratch();
    cpSync("dist/page", join(folder, "some/where"), { recursive: true });
    const page = await open(`${await host(folder)}/some/where/?view=monitor&example=nile&run`);
    await ends(page);
    await page.waitForSelector("figure img");
    expect(await page.textContent(".verdict")).toContain("Alarm at 1904");
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  });

  test("a GPU that gives wrong numbers is refused, and auto goes on with the CPU and says why", async () => {
    // A copy of the page whose normals are 0.5 % too large, and which takes SwiftShader for two graphics cards.
    const folder = scratch();
    cpSync("dist/page", folder, { recursive: true });
    for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((each) =>
      each.endsWith(".js"),
    )) {
      const text = readFileSync(join(folder, name), "utf8");
      const spoiled = text.replace("sqrt(twiceExponential(", "sqrt(1.01 * twiceExponential(");
      writeFileSync(join(folder, name), name === "engine.js" ? TWO_CARDS + spoiled : spoiled);
    }
    const page = await open(
      `${await host(folder)}/?functional=page&gamma=0&alpha=0.05&paths=1e12&threads=1&run`,
    );
    await page.locator(".warning", { hasText: /gave wrong numbers.*going on with the CPU/ }).waitFor();
    await page.locator(".notes", { hasText: "Back end: cpu" }).waitFor();
    await press(page, "Cancel");
    await ends(page, "cancelled");
    expect(await page.locator(".warning").count()).toBe(1);

    await page.selectOption("#adapter", "2");
    await press(page, "Simulate");
    await ends(page, "failed");
    expect(await problemAt(page, "backend")).toMatch(/low-power card gave wrong numbers.*--backend cpu/);
  });

  test("a bundler takes the browser entry point, which agrees with the command line", async () => {
    const folder = scratch();
    await build({
      stdin: {
        contents: 'import * as library from "page-cusum"; globalThis.library = library;',
        resolveDir: ".",
      },
      bundle: true,
      format: "esm",
      outfile: join(folder, "app.js"),
    });
    writeFileSync(
      join(folder, "index.html"),
      '<link rel="icon" href="data:,"><script type="module" src="app.js"></script>',
    );
    const page = await open(await host(folder));
    expect(await page.evaluate("Object.keys(library).sort()")).toEqual(
      Object.keys(await import("../../dist/index.js")).sort(),
    );

    const { cells } = await cliJson(
      "critical --functional page --gamma 0.25 --alpha 0.05 --paths 3000 --backend cpu",
    );
    for (const backend of ["cpu", "gpu"]) {
      const request = { functional: "page", gamma: 0.25, alpha: 0.05, paths: 3000, backend };
      const result = await page.evaluate((options) => globalThis.library.criticalValues(options), request);
      expect(result.run.backend).toBe(backend);
      expect(Math.abs(result.cells[0].value - cells[0].value)).toBeLessThan(2e-3);
    }
  });
});
