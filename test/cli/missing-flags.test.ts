import { expect, test } from "vitest";
import { cli } from "../support/cli.ts";

test.each([
  ["critical", "--functional, --gamma and --alpha are required"],
  ["critical --gamma 0", "--functional and --alpha are required"],
  ["pvalue --functional page", "--gamma and --statistic are required"],
  ["slurm -- tables", "--shards and --dir are required"],
])("%s names all its missing flags at once", async (use, message) => {
  expect(await cli(use)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
