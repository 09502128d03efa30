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

export const EXCEPTIONS: Exception[] = [
  {
    reason:
      "A monitor that would miss a shift of 3 standard deviations now warns. `monitor/sensitivity.test.ts` checks that against measured delays.",
    releases: ["1.1.0"],
    use: /nile.csv .*--train 25 --robust/,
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
];
