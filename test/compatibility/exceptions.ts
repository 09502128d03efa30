// The pinned answers that have changed on purpose. A release's record itself is never made again.

interface Exception {
  /** Why the answer changed, and the test that checks the new one against something independent. */
  reason: string;
  releases: string[];
  /** Matches the command, the name of a stored file, or `library`. */
  use: RegExp;
  /** Matches the place in the answer, such as `$.cells.0.value`. */
  place: RegExp;
  // biome-ignore lint/suspicious/noExplicitAny: each place has its own type
  allows(was: any, is: any): boolean;
}

const MONITORS = /^monitor |-state$|^library$/;
const BOTH = ["1.0.0", "1.1.0"];

/** Four standard errors of the fewest paths that either side takes; or any smaller p-value where there was a bound. */
function isSamePValue(was: number, is: number) {
  return was === 3e-6 ? is < was : Math.abs(is - was) <= 4 * Math.sqrt((was * (1 - was)) / 4e4) + 1e-5;
}

const IMPORTANCE_SAMPLING =
  "A monitor's null distribution comes from importance sampling, which is faster and reaches small p-values. test/thresholds/far-tails.test.ts holds it to closed forms and to independent figures.";

export const EXCEPTIONS: Exception[] = [
  {
    reason:
      "The kernels run studies beyond the paper's, and `method` says what ran. `engine/backends/designs.test.ts` holds them to Monitor, replication by replication.",
    releases: ["1.1.0"],
    use: /^study |^library$/,
    place: /^\$\.((study\.)?run\.method|\d\.31)$/,
    allows: (was, is) => was === "monitor" && is === "scan",
  },
  {
    reason: IMPORTANCE_SAMPLING,
    releases: BOTH,
    use: MONITORS,
    place: /\.critical$|^\$\.1\.4$/,
    allows: (was, is) => Math.abs(is - was) < 0.005,
  },
  {
    reason: IMPORTANCE_SAMPLING,
    releases: BOTH,
    use: MONITORS,
    place: /\.pValue(Bound)?$|^\$\.p\.|^\$\.\d\.1[12]$/,
    allows: (was, is) => (was === "below" ? is === null : was !== null && isSamePValue(was, is)),
  },
  {
    reason:
      "An estimated σ is integrated, and a far tail drawn by importance sampling. With --draw-sigma or --sampling plain the answers are still those of the release, as the test of that shows.",
    releases: BOTH,
    use: /^(critical|pvalue) .*(--train \d+ --(horizon|parameters)|--statistic 0\.1,2,9)|^library$/,
    place: /^\$(\.quantiles)?\.cells\.\d\.(value|standardError|interval\.\d)$/,
    // These take 2,000 paths, with standard errors of up to 0.05.
    allows: (was, is) => Math.abs(is - was) < 0.15,
  },
  {
    reason:
      "A monitor that would miss a shift of 3 standard deviations now warns. `monitor/sensitivity.test.ts` and `monitor/trend.test.ts` check that against measured delays.",
    releases: ["1.1.0"],
    use: /nile.csv .*--train 25 --(robust|trend)/,
    place: /^\$\.series\.0\.diagnostics\.length$/,
    allows: (was, is) => is === was + 1,
  },
  {
    reason:
      "A change of level swamped the scores of `slopes`, and gave them a wrong direction and size. `monitor/robust.test.ts` checks the new scores against their definition, and `monitor/change.test.ts` the size against the true one.",
    releases: ["1.1.0"],
    use: /^monitor .*--residuals plain,absolute,slopes/,
    // The first two results are those of the level and the spread.
    place:
      /^\$\.series\.0\.results\.[2-6]\.(scale|stop|label|direction|onset|onsetLabel|shift|statistic|pValue)$/,
    allows: (was, is) => typeof is === typeof was,
  },
  {
    reason:
      "Under a recursive fit, a warning of autocorrelation gives the figure of the least-squares residuals. `analysis/warnings.test.ts` holds it to R's `lm`.",
    releases: ["1.1.0"],
    use: /^monitor .*casualties|^library$/,
    place: /^\$\.series\.1\.diagnostics\.0\.(value|message)$/,
    allows: (was, is) => (typeof was === "number" ? Math.abs(is - was) < 0.1 : /are autocorrelated/.test(is)),
  },
  {
    reason:
      "The shift beside a trend lacked what the fit had learnt of it. `monitor/trend.test.ts` holds it to the true step.",
    releases: ["1.1.0"],
    use: /^library$/,
    place: /^\$\.series\.0\.results\.0\.shift$/,
    allows: (was, is) => is > was && is < 1.2 * was,
  },
  {
    reason:
      "The belt law moved the level, and a warning now says that this can set off the alarms about the spread and the slopes. `monitor/other-causes.test.ts` checks it on known changes.",
    releases: ["1.1.0"],
    use: /^monitor .*--residuals plain,absolute,slopes|^(terms|robust)-state$/,
    place: /^\$\.series\.0\.diagnostics\.length$/,
    allows: (was, is) => is === was + 1 || is === was + 2,
  },
];
