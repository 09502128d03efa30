// A program in another package: it must type-check against ours, import it and get a right answer.
import { type CriticalCell, criticalValues, exactCriticalValue } from "page-cusum";

const { cells } = await criticalValues({ functional: "cusum", gamma: 0, alpha: 0.05, limit: true });
const [{ value, standardError }]: CriticalCell[] = cells;
if (!(Math.abs(value - exactCriticalValue("cusum", 0.05)) < 4 * standardError))
  throw new Error(`got ${value}`);
