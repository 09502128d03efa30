# Times as the command's labels and limits, and back.

is_dated <- function(x) inherits(x, c("Date", "POSIXt", "yearmon", "yearqtr"))

zone_of <- function(times) c(attr(times, "tzone"), "")[1]

local_date <- function(times) format(times, "%Y-%m-%d")

# Whether each time begins its day. Where the clocks skip midnight, a day begins at one.
are_days <- function(times) {
  begins <- function(times) format(times, "%H%M%OS3") == "000000.000" | local_date(times - 0.001) != local_date(times)
  # A few times settle it for most series that are not days.
  all(begins(utils::head(times)), na.rm = TRUE) && all(begins(times), na.rm = TRUE)
}

# The first instant of a day. Midnight may come twice or not at all, but every zone is whole quarter hours from UTC.
day_start <- function(date, zone) {
  around <- .POSIXct(as.double(date) * 86400 + 900 * (-64:64), zone)
  around[match(TRUE, local_date(around) >= format(date))]
}

# Days keep their local date. Other times keep their clock, for seasons, and its offset from UTC.
spell_times <- function(times, days = are_days(times)) {
  if (days) return(local_date(times))
  offsets <- as.integer(format(times, "%z"))
  minutes <- sign(offsets) * (abs(offsets) %/% 100 * 60 + abs(offsets) %% 100)
  micro <- round((as.double(times) + 60 * minutes) * 1e6)
  clock <- paste0(format(.POSIXct(micro %/% 1e6, "UTC"), "%Y-%m-%dT%H:%M:%S"), sprintf(".%06.0f", micro %% 1e6))
  if (zone_of(times) == "UTC") clock else paste0(clock, sub("(..)$", ":\\1", sprintf("%+05d", offsets)))
}

# The times of a ts: months and quarters where they are those of a calendar, else numbers.
spell_cycle <- function(times, frequency) {
  count <- round(times * frequency)
  on_calendar <- all(abs(count - times * frequency) < 1e-4 & times >= 1000 & times < 10000, na.rm = TRUE)
  if (on_calendar && frequency %in% c(4, 12)) {
    spelling <- if (frequency == 4) "%.0f-Q%.0f" else "%.0f-%02.0f"
    return(sprintf(spelling, count %/% frequency, count %% frequency + 1))
  }
  digits(round(times, 3 + max(0, ceiling(log10(frequency)))))
}

# The first day of a date, month or quarter, or with `after` the first day after it.
first_day <- function(value, after) {
  if (inherits(value, "Date")) return(value + after)
  month <- round(unclass(value) * 12) + after * if (inherits(value, "yearqtr")) 3 else 1
  as.Date(sprintf("%.0f-%02.0f-01", month %/% 12, month %% 12 + 1))
}

# `train`, `from` and `to` may be dates and times, or for a ts a year and a period.
spell_limit <- function(value, option, table) {
  labels <- table$labels
  if (stats::is.ts(table$source) && is.numeric(value) && length(value) == 2) {
    frequency <- stats::frequency(table$source)
    time <- spell_cycle(value[1] + (value[2] - 1) / frequency, frequency)
    has_calendar <- all(grepl("^\\d{4}(-.*)?$", c(time, labels)))
    if (option == "train" && !has_calendar) fail("this ts has no calendar: give `train` in rows")
    return(time)
  }
  if (!is_dated(value)) return(value)
  if (!inherits(labels, "POSIXt")) return(spell(value))
  times <- as.POSIXct(labels)
  if (!inherits(value, "POSIXt")) {
    # A date, month or quarter is taken whole, on the data's own clock.
    is_end <- option != "from"
    value <- day_start(first_day(value, is_end), zone_of(times)) - is_end / 1000
  }
  spell_times(.POSIXct(as.double(as.POSIXct(value)), zone_of(times)), are_days(times))
}

# A function from the command's labels to values of the user's own class, in the user's own time zone.
time_reader <- function(table) {
  column <- table$labels
  if (inherits(column, "POSIXt")) return(instant_reader(as.POSIXct(column)))
  if (inherits(column, "Date")) return(function(labels) as.Date(labels, "%Y-%m-%d"))
  if (is_dated(column) || !is.null(table$times)) {
    spelled <- if (is_dated(column)) spell(column) else column
    return(function(labels) (table$times %||% column)[match(labels, spelled)])
  }
  if (is.numeric(column) && !inherits(column, "integer64")) as.double else identity
}

instant_reader <- function(column) {
  zone <- zone_of(column)
  if (!are_days(column)) {
    return(function(labels) {
      whole <- ifelse(nchar(labels) == 10, paste(labels, "00:00:00"), labels)
      .POSIXct(as.double(as.POSIXct(whole, "UTC", format = "%Y-%m-%d %H:%M:%OS")), zone)
    })
  }
  dates <- local_date(column)
  function(labels) {
    times <- column[match(labels, dates)]
    # A saved state also tells of days that came before these.
    for (at in which(is.na(times) & !is.na(labels))) times[at] <- day_start(as.Date(labels[at]), zone)
    times
  }
}
