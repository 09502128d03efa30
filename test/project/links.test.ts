import { existsSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { projectPath } from "../support/needs.ts";
import { anchorsOf, linksOf, PAGES } from "./manual.ts";

const anchors = new Map(PAGES.map((page) => [page, anchorsOf(page)]));

function targetsOf(page: string) {
  return linksOf(page)
    .filter((link) => !/^(https?|mailto):/.test(link))
    .map((link) => {
      const [path, anchor] = decodeURIComponent(link).split("#");
      return { link, anchor, file: path ? posix.join(posix.dirname(page), path) : page };
    });
}

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const broken = targetsOf(page).filter(
    ({ file, anchor }) =>
      !existsSync(projectPath(file)) || (anchor && anchors.get(file)?.includes(anchor) === false),
  );
  expect(broken.map(({ link }) => link)).toEqual([]);
});

test("the README links to every page of the manual", () => {
  const linked = targetsOf("README.md").map(({ file }) => file);
  expect(PAGES.filter((page) => page.startsWith("docs/") && !linked.includes(page))).toEqual([]);
});
