# Series that carry their own times are paired by those times, never by position.

is_series <- function(x) inherits(x, c("ts", "zoo"))

# lag() leaves a plain vector its values, and gives it times.
has_times <- function(x) is_series(x) || !is.null(attr(x, "tsp"))

own_times <- function(x) {
  if (inherits(x, "zoo") && !requireNamespace(if (inherits(x, "xts")) "xts" else "zoo", quietly = TRUE)) {
    fail("a zoo or xts series needs its package")
  }
  if (inherits(x, "zoo")) stats::time(x) else if (has_times(x)) as.vector(stats::time(x))
}

# Times that can be compared. Those of a ts, and months and quarters, are years.
time_keys <- function(times) {
  if (is.factor(times) || is.character(times)) return(as.character(times))
  if (inherits(times, "POSIXt")) {
    times <- as.POSIXct(times)
    return(if (are_days(times)) local_date(times) else sprintf("%.6f", as.double(times)))
  }
  if (inherits(times, "Date")) format(times) else round(as.double(unclass(times)), 5)
}

take_rows <- function(x, rows) {
  if (is_series(x)) x <- if (is.null(dim(x))) zoo::coredata(x) else as.matrix(zoo::coredata(x))
  if (is.null(dim(x))) x[rows] else x[rows, , drop = FALSE]
}

# For each variable, its rows at the times that all of them have. NULL where they already agree.
# `times` has each variable's times, or NULL for one without.
paired_rows <- function(variables, times) {
  timed <- lengths(times) > 0
  keys <- lapply(times[timed], time_keys)
  is_lagged_vector <- vapply(variables, function(x) has_times(x) && !is_series(x), NA)
  if (length(unique(keys)) <= 1 && !any(is_lagged_vector)) return(NULL)
  if (!any(vapply(variables, inherits, NA, "zoo")) || any(is_lagged_vector)) {
    fail("the series do not cover the same times: align them with ts.intersect(), or use `ar` for lags")
  }
  if (!all(timed) || any(vapply(keys, anyDuplicated, 0) > 0)) {
    fail("the series do not cover the same times, and some have no times or repeat them: align them with merge()")
  }
  shared <- Reduce(intersect, keys)
  if (length(shared) == 0) fail("the series have no time in common")
  left <- length(unique(unlist(keys))) - length(shared)
  if (left > 0) warn("the series are paired by their times; times that not all of them have are left out: ", left)
  lapply(keys, match, x = shared)
}

# Any of the series, cut to the paired rows, to label them.
paired_source <- function(variables, rows) {
  first <- Position(function(x) inherits(x, "zoo"), variables)
  variables[[first]][rows[[first]]]
}

# A list whose elements are series, as a list of paired columns with their `source`.
paired_list <- function(data) {
  source <- if (is.list(data)) Find(is_series, data)
  if (is.null(source) || is.data.frame(data)) return(list(data = data, source = data))
  rows <- paired_rows(data, lapply(data, own_times))
  if (is.null(rows)) return(list(data = data, source = source))
  list(data = Map(take_rows, data, rows), source = paired_source(data, rows))
}
