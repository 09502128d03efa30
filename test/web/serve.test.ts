import { readFileSync } from "node:fs";
import { request } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { cli, expectRefusal } from "../support/cli.ts";
import { serve } from "./browser.ts";

async function served() {
  const server = await serve();
  onTestFinished(async () => void (await server.stop()));
  return server;
}

/** Sends the path as it is; `fetch` would resolve its dots first. */
function statusOf(url, path, method = "GET") {
  return new Promise((resolve, reject) => {
    request(url, { path, method }, (response) => resolve(response.resume().statusCode))
      .on("error", reject)
      .end();
  });
}

test("serve gives out the page on loopback, and nothing else", async () => {
  const { url } = await served();
  expect(new URL(url).hostname).toBe("127.0.0.1");
  expect(await (await fetch(`${url}?run`)).text()).toBe(readFileSync("dist/page/index.html", "utf8"));
  for (const path of [
    "/../cli.js",
    "/%2e%2e/cli.js",
    "/..%2f..%2fpackage.json",
    "/..\\cli.js",
    "/chunks/",
    "/%",
    "/%00",
  ]) {
    expect(await statusOf(url, path), path).toBe(404);
  }
  expect(await statusOf(url, "/", "POST")).toBe(405);
});

test("serve ends on Ctrl-C", async () => {
  expect((await (await serve()).stop()).status).toBe(130);
});

test("serve names a port that it cannot use", async () => {
  const { port } = new URL((await served()).url);
  const { status, stderr } = await cli(`serve --port ${port}`);
  expect([status, stderr]).toEqual([1, expect.stringContaining(`port ${port}: it is in use`)]);
  await expectRefusal("serve --port 70000", "--port must be at most 65535");
});

test("the page carries the licences of what it bundles", () => {
  const notices = readFileSync("dist/page/licences.txt", "utf8");
  for (const name of [
    "preact",
    "comlink",
    "wgpu-matrix",
    "@observablehq/plot",
    "@zip.js/zip.js",
    "assemblyscript",
  ]) {
    expect(notices).toContain(`\n${name} `);
  }
});
