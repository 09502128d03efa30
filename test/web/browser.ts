import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { start } from "../support/cli.ts";
import { commandPath, lacksCommand } from "../support/needs.ts";

export const lacksChromium = lacksCommand("chromium");

/** The browser reaches nothing but 127.0.0.1. */
const QUIET = [
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];
const GRAPHICS = {
  software: ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"],
  none: ["--disable-gpu"],
};

/** `page-cusum serve` on a free port. */
export async function serve() {
  const server = start("serve --port 0");
  await Promise.race([once(server.child.stdout, "data"), server.done]);
  const url = /http:\S+/.exec(server.output.stdout)?.[0];
  if (!url) throw new Error(`serve did not start: ${server.output.stderr}`);
  return {
    url,
    stop() {
      server.child.kill("SIGINT");
      return server.done;
    },
  };
}

/**
 * A server and a browser for the enclosing suite. A test fails if a page that it opened logs an
 * error or asks another origin for anything.
 */
export function useBrowser(graphics: keyof typeof GRAPHICS) {
  let server: Awaited<ReturnType<typeof serve>>;
  let browser: Browser;
  let page: Page;
  let origin: string;
  const faults: string[] = [];

  // One tab serves every test, since a new one takes longer than most of them.
  beforeAll(async () => {
    const executablePath = commandPath("chromium");
    server = await serve();
    browser = await chromium.launch({ executablePath, args: [...QUIET, ...GRAPHICS[graphics]] });
    page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"] });
    page.setDefaultTimeout(60_000);
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => new URL(request.url()).origin !== origin && faults.push(request.url()));
  });
  afterAll(() => Promise.all([browser?.close(), server?.stop()]));

  return async function open(address: string, viewport = { width: 1280, height: 900 }) {
    const url = new URL(address, server.url);
    origin = url.origin;
    onTestFinished(() => expect(faults.splice(0)).toEqual([]));
    await page.setViewportSize(viewport);
    await page.goto(url.href);
    return page;
  };
}

/** Waits for the run to end, and insists on how. */
export async function ends(page: Page, state = "done") {
  const result = await page.waitForSelector("[data-state=done], [data-state=failed], [data-state=cancelled]");
  const problems = await page.locator(".problem").allTextContents();
  expect(await result.getAttribute("data-state"), problems.join()).toBe(state);
}

export function press(page: Page, name: string) {
  return page.getByRole("button", { name, exact: true }).click();
}

export async function downloaded(page: Page, format: string) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, `Download ${format}`)]);
  return readFileSync(await download.path(), "utf8");
}

export async function copied(page: Page, what: string) {
  await press(page, `Copy ${what}`);
  await page.getByText("Copied.").first().waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

/** The arguments that a real shell makes of the copied command. */
export async function copiedArguments(page: Page, cwd?: string) {
  const script = `printf '%s\\0' ${await copied(page, "command")}`;
  const [name, ...words] = execFileSync("sh", ["-c", script], { cwd, encoding: "utf8" })
    .split("\0")
    .slice(0, -1);
  expect(name).toBe("page-cusum");
  return words;
}

/** The error beside a field, spelled as the command line prints it. */
export async function problemAt(page: Page, field: string) {
  const problem = page.locator(`#${field}-problem`);
  await problem.waitFor({ state: "visible" });
  return `page-cusum: ${await problem.textContent()}\n`;
}
