// Made-up data. These draws only have to be quick and repeatable.
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const BLOCK = 100_000;

/** Park and Miller's generator. */
function uniforms(): () => number {
  let state = 1;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** Box and Muller's transform. */
export function normals(): () => number {
  const uniform = uniforms();
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

export function timeStamp(minute: number): string {
  return new Date(minute * 60_000).toISOString().slice(0, 19);
}

export function writeLines(
  path: string,
  header: string,
  count: number,
  line: (index: number) => string,
): void {
  writeFileSync(path, `${header}\n`);
  for (let start = 0; start < count; start += BLOCK) {
    appendFileSync(
      path,
      Array.from({ length: Math.min(BLOCK, count - start) }, (_, index) => `${line(start + index)}\n`).join(
        "",
      ),
    );
  }
}

/** The flags that monitor the file of `writeRegression`. */
export const REGRESSION = { train: 1000, flags: "--y y --x x1,x2,x3 --train 1000".split(" ") };

/** A regression on three regressors that never changes, with a time stamp on every row. */
export function writeRegression(path: string, rows: number): void {
  const uniform = uniforms();
  const draw = (): number => 2 * uniform() - 1;
  writeLines(path, "time,y,x1,x2,x3", rows, (row) => {
    const x = [draw(), draw(), draw()];
    return [timeStamp(row), ...[x[0] + x[1] + x[2] + draw(), ...x].map((value) => value.toFixed(6))].join(
      ",",
    );
  });
}

/** Lends `work` a file's name, and removes the file afterwards. */
export function withScratchFile<T>(work: (path: string) => T): T {
  return withScratchFolder((folder) => work(join(folder, "data.csv")));
}

export function withScratchFolder<T>(work: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "page-cusum-bench-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
