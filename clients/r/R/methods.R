# What R's generics give for a monitor's result.

print.pagecusum_monitoring <- function(x, ...) {
  print_verdict(x)
  results <- x$results
  varies <- function(name) if (length(unique(results[[name]])) > 1) name
  shown <- c(
    "response", "group", varies("stretch"), varies("residuals"), "coefficient", varies("detector"),
    "label", "change.label", "direction", "shift", "statistic", "critical", "pValue", "pValueBound", "error"
  )
  print_frame(results[shown], ...)
  if (length(x$choices) > 0) writeLines(c("", wrapped(x$choices)))
  invisible(x)
}

coef.pagecusum_monitoring <- function(object, ...) {
  fits <- by_stretch(object$json, function(stretch) Filter(length, list(stretch$coefficients)))
  if (nrow(fits) == 1) unlist(fits[-(1:3)]) else fits
}

series_names <- function(frame) ifelse(is.na(frame$group), frame$response, paste0(frame$response, ", ", frame$group))

# One column of the rows, in the shape that the data had: a value for each time, and a column for each series.
by_time <- function(result, column) {
  rows <- result$rows
  if (NROW(rows) == 0) fail("no rows were kept: large data need `trace = TRUE`, and a saved state holds none")
  series <- series_names(rows)
  # Labels may repeat within a series where they are no times.
  place <- paste(rows$label, stats::ave(seq_along(series), paste(series, rows$label), FUN = seq_along))
  first <- which(!duplicated(place))
  if (!is.character(rows$time)) first <- first[order(rows$time[first])]
  values <- matrix(NA_real_, length(first), length(unique(series)), dimnames = list(rows$label[first], unique(series)))
  values[cbind(match(place, place[first]), match(series, unique(series)))] <- rows[[column]]
  as_series(values, rows$time[first], result$series)
}

as_series <- function(values, times, series) {
  tsp <- series$tsp
  is_ts <- !is.null(tsp) && is.numeric(times) && !anyNA(times) && all(times >= tsp[1] - 1e-5 & times <= tsp[2] + 1e-5)
  if (is_ts) {
    # Rows that were dropped, or that only start the lags, are NA.
    at <- match(0:round((tsp[2] - tsp[1]) * tsp[3]), round((times - tsp[1]) * tsp[3]))
    values <- values[at, , drop = FALSE]
  }
  is_zoo <- isTRUE(series$zoo) && !is.character(times)
  if (is_ts || is_zoo) rownames(values) <- NULL
  if (ncol(values) == 1) values <- stats::setNames(values[, 1], rownames(values))
  if (is_ts) stats::ts(values, start = tsp[1], frequency = tsp[3]) else if (is_zoo) zoo::zoo(values, times) else values
}

fitted.pagecusum_monitoring <- function(object, ...) by_time(object, "fitted")

residuals.pagecusum_monitoring <- function(object, ...) by_time(object, "residual")
