import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { projectPath } from "../support/needs.ts";

const read = (path: string) => readFileSync(projectPath(path), "utf8");

test.each(["CITATION.cff", "clients/r/DESCRIPTION", "clients/python/pyproject.toml"])(
  "%s gives the package's version",
  (path) => {
    const [, version] = /^version(?::| =) "?([\d.]+)/im.exec(read(path));
    expect(version).toBe(JSON.parse(read("package.json")).version);
  },
);
