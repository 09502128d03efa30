// The reader's lists of choices.

export const FORMAT_NAMES = "CSV, text, xlsx, xls, ods, JSON, Parquet or Stata, also in a zip or gzip";

export const DECIMALS = ["point", "comma"] as const;
export type Decimal = (typeof DECIMALS)[number];

/** `ymd` is for years of two digits; 2024-02-01 needs no order. */
export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** What to do with rows that share a time. The first is the default. */
export const DUPLICATE_POLICIES = ["error", "mean", "sum", "last"] as const;
export type DuplicatePolicy = (typeof DUPLICATE_POLICIES)[number];

/** Whether a number such as -9999, far from the rest of its column, is missing. The first is the default. */
export const FILL_CODE_POLICIES = ["detect", "keep"] as const;
export type FillCodePolicy = (typeof FILL_CODE_POLICIES)[number];

/** Calendars that number the weeks of a year. */
export const WEEK_CALENDARS = ["iso", "us", "stata"] as const;
export type WeekCalendar = (typeof WEEK_CALENDARS)[number];
