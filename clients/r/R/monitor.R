# Beyond these, writing and reading the trace would take longer than the monitoring.
max_traced_rows <- 1e5
max_traced_bytes <- 2e6
text_columns <- c("response", "group", "label", "coefficient")

monitor <- function(object, data = NULL, ..., trace = NULL) {
  name <- if (!missing(object) && is.name(substitute(object))) as.character(substitute(object)) else "y"
  if (missing(object)) {
    object <- data
  } else if (!is.null(data) && !inherits(object, "formula")) {
    fail("`data` goes with a formula, and every option needs a name")
  }
  options <- by_flag(list(...))
  options$where <- conditions(options$where)
  folder <- tempfile("page-cusum-")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))

  if (is.character(object) && length(object) == 1) {
    table <- NULL
    path <- path.expand(object)
    restore <- reword <- identity
    is_small <- isTRUE(file.size(path) <= max_traced_bytes)
  } else {
    table <- as_table(object, name, data, options)
    options <- c(table$options, literal = TRUE)
    path <- file.path(folder, "data.csv")
    write_columns(table$columns, path, c(unlist(options[c("index", "by", "factor")]), names(options$where)))
    restore <- unescape
    reword <- function(messages) unescape(in_rows(messages, path))
    is_small <- length(table$columns[[1]]) * length(options[["y"]]) <= max_traced_rows
  }
  options$where <- sprintf("%s=%s", names(options$where), vapply(options$where, as.character, ""))
  trace <- trace %||% is_small
  trace_path <- if (isTRUE(trace)) file.path(folder, "trace.csv") else if (!isFALSE(trace)) path.expand(trace)

  json <- restore(run("monitor", Filter(length, c(options, trace = trace_path)), path, reword))
  structure(class = c("pagecusum_monitoring", "pagecusum_result"), list(
    results = results_of(json, table),
    diagnostics = diagnostics_of(json),
    trace = if (!is.null(trace_path)) read_trace(trace_path, table, restore),
    json = json
  ))
}

# `where` as a named list, also if it came as "column=value".
conditions <- function(where) {
  if (is.null(where) || !is.null(names(where))) return(as.list(where))
  if (!all(grepl("=", where))) fail("`where` takes list(column = value) or \"column=value\"")
  stats::setNames(as.list(sub("^[^=]*=", "", where)), sub("=.*", "", where))
}

# Messages speak of the user's rows, and not of the file's lines.
in_rows <- function(messages, path) {
  messages <- gsub(path, "the data", messages, fixed = TRUE)
  places <- gregexpr("the data, lines? \\d+( and \\d+)?", messages)
  regmatches(messages, places) <- lapply(regmatches(messages, places), vapply, function(place) {
    rows <- as.integer(regmatches(place, gregexpr("\\d+", place))[[1]]) - 1L
    paste(if (length(rows) > 1) "rows" else "row", paste(rows, collapse = " and "))
  }, "")
  messages
}

# A data frame of the records that `records_of` finds in each stretch of each series.
by_stretch <- function(json, records_of) {
  records_to_frame(do.call(c, lapply(json$series, function(series) {
    stretches <- c(list(series), series$restarts)
    do.call(c, lapply(seq_along(stretches), function(number) {
      key <- list(response = series$response, group = series$group, stretch = number)
      lapply(records_of(stretches[[number]]), function(record) c(key, record))
    }))
  })))
}

results_of <- function(json, table) {
  results <- by_stretch(json, function(stretch) {
    lapply(stretch$results %||% list(list()), c, list(error = stretch$error))
  })
  # A column of nothing but nulls has no type of its own.
  types <- list(
    as.character = c(text_columns, "onsetLabel", "direction", "pValueBound", "error"),
    as.integer = c("stop", "onset"),
    as.double = c("shift", "critical", "statistic", "pValue")
  )
  for (type in names(types)) {
    for (name in types[[type]]) results[[name]] <- match.fun(type)(results[[name]] %||% rep(NA, nrow(results)))
  }
  results[c("time", "onsetTime")] <- lapply(results[c("label", "onsetLabel")], times_of, table)
  results
}

diagnostics_of <- function(json) {
  found <- by_stretch(json, function(stretch) lapply(stretch$diagnostics, `[`, c("kind", "value", "message")))
  if (nrow(found) > 0) return(found)
  data.frame(response = "", group = "", stretch = 0L, kind = "", value = 0, message = "")[0, ]
}

read_trace <- function(path, table, restore) {
  classes <- stats::setNames(rep("character", length(text_columns)), text_columns)
  trace <- utils::read.csv(path, colClasses = classes, na.strings = "", encoding = "UTF-8")
  # The apostrophe keeps spreadsheets from running a cell as a formula.
  trace[text_columns] <- lapply(trace[text_columns], function(texts) restore(sub("^'([-+=@])", "\\1", texts)))
  trace$time <- times_of(trace$label, table)
  trace
}

coef.pagecusum_monitoring <- function(object, ...) {
  fits <- by_stretch(object$json, function(stretch) Filter(length, list(stretch$coefficients)))
  if (nrow(fits) == 1) unlist(fits[-(1:3)]) else fits
}

print.pagecusum_monitoring <- function(x, ...) {
  rows <- x$json$data
  cat(sprintf(
    "Training rows: %.0f. Monitored rows: %.0f. Alarms: %d.\n",
    rows$training$rows, rows$monitoring$rows, sum(!is.na(x$results$stop))
  ))
  shown <- c(
    "response", "group", if (isTRUE(x$json$settings$restart)) "stretch", "residuals", "coefficient", "detector",
    "label", "stop", "direction", "shift", "onsetLabel", "statistic", "critical", "pValue", "pValueBound", "error"
  )
  print_frame(x$results[intersect(shown, names(x$results))], ...)
  invisible(x)
}
