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

export const EXCEPTIONS: Exception[] = [];
