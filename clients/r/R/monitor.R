# Beyond these, handing back every row would take longer than the monitoring.
max_traced_values <- 1e5
max_traced_bytes <- 2e6
text_columns <- c("response", "group", "label", "coefficient")
# Each column of times in the results, and the column of labels that it is read from.
time_columns <- c(
  time = "label", onsetTime = "onsetLabel",
  change.time = "change.label", change.fromTime = "change.fromLabel", change.toTime = "change.toLabel"
)

name_of <- function(expression) if (is.name(expression)) as.character(expression) else "y"

check_data <- function(object, data) {
  if (!is.null(data) && !inherits(object, "formula")) fail("`data` goes with a formula, and every option needs a name")
}

# strucchange has a monitor() too, which this one may mask.
strucchange_monitor <- function(...) {
  if (!requireNamespace("strucchange", quietly = TRUE)) fail("an mefp object needs the package strucchange")
  strucchange::monitor(...)
}

monitor <- function(object, data = NULL, ..., trace = NULL) {
  name <- if (missing(object)) "y" else name_of(substitute(object))
  if (missing(object)) {
    object <- data
  } else if (inherits(object, "mefp")) {
    return(if (missing(data)) strucchange_monitor(object, ...) else strucchange_monitor(object, data, ...))
  } else {
    check_data(object, data)
  }
  folder <- scratch_folder()
  on.exit(unlink(folder, recursive = TRUE))
  input <- as_input(object, name, data, by_flag(list(...)), folder)
  trace <- trace %||% is_small(input)
  trace_path <- if (isTRUE(trace)) file.path(folder, "trace.csv") else if (!isFALSE(trace)) path.expand(trace)
  # A file for the trace is the way to follow data that are too large to hold.
  has_rows <- isTRUE(trace) || !isFALSE(trace) && is_small(input)
  reply <- run("monitor", c(input$options, trace = trace_path), input$path, input$written, has_rows)

  times_of <- time_reader(input$table)
  source <- input$table$source
  new_result(reply = reply, class = "pagecusum_monitoring", list(
    results = results_of(reply, times_of),
    choices = as.character(reply$choices),
    diagnostics = diagnostics_of(reply),
    sensitivity = sensitivity_of(reply$json),
    trace = if (!is.null(trace_path)) read_trace(trace_path, times_of, !is.null(input$table)),
    rows = if (has_rows) rows_of(reply, times_of),
    series = if (stats::is.ts(source)) list(tsp = stats::tsp(source)) else if (is_series(source)) list(zoo = TRUE)
  ))
}

page_monitor <- monitor

is_small <- function(input) {
  columns <- input$table$columns
  if (is.null(columns)) return(isTRUE(file.size(input$path) <= max_traced_bytes))
  responses <- input$options[["y"]] %||% "all"
  length(columns[[1]]) * length(if (identical(responses, "all")) columns else responses) <= max_traced_values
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

# The JSON's messages name flags.
in_arguments <- function(messages, reply) {
  at <- match(messages, names(reply$reworded))
  replace(messages, !is.na(at), as.character(reply$reworded[at[!is.na(at)]]))
}

results_of <- function(reply, times_of) {
  results <- as.list(by_stretch(reply$json, function(stretch) {
    lapply(stretch$results %||% list(list()), function(result) {
      c(result[names(result) != "sensitivity"], list(error = stretch$error))
    })
  }))
  results[["change"]] <- NULL
  # A column of nothing but nulls has no type of its own.
  types <- list(
    as.character = c(text_columns, time_columns, "direction", "cause", "pValueBound", "error"),
    as.integer = c("stop", "onset", "change.row", "change.fromRow", "change.toRow"),
    as.double = c("shift", "critical", "statistic", "pValue")
  )
  blank <- rep(NA, length(results$stretch))
  for (type in names(types)) {
    for (name in types[[type]]) results[[name]] <- match.fun(type)(results[[name]] %||% blank)
  }
  results$error <- in_arguments(results$error, reply)
  results[names(time_columns)] <- lapply(results[time_columns], times_of)
  list2DF(results)
}

no_records <- function(...) list2DF(list(response = character(), group = character(), stretch = integer(), ...))

diagnostics_of <- function(reply) {
  found <- by_stretch(reply$json, function(stretch) lapply(stretch$diagnostics, `[`, c("kind", "value", "message")))
  if (nrow(found) == 0) return(no_records(kind = character(), value = double(), message = character()))
  found$message <- in_arguments(found$message, reply)
  found
}

sensitivity_of <- function(json) {
  found <- by_stretch(json, function(stretch) {
    do.call(c, lapply(stretch$results, function(result) {
      lapply(result$sensitivity, function(each) c(result[c("residuals", "coefficient", "detector")], each))
    }))
  })
  if (nrow(found) > 0) return(found)
  no_records(
    residuals = character(), coefficient = character(), detector = character(),
    sds = double(), shift = double(), rows = integer()
  )
}

read_trace <- function(path, times_of, is_escaped) {
  classes <- stats::setNames(rep("character", length(text_columns)), text_columns)
  trace <- as.list(utils::read.csv(path, colClasses = classes, na.strings = "", encoding = "UTF-8"))
  # The apostrophe keeps spreadsheets from running a cell as a formula.
  trace[text_columns] <- lapply(trace[text_columns], sub, pattern = "^'([-+=@])", replacement = "\\1")
  if (is_escaped) trace[text_columns] <- lapply(trace[text_columns], unescape)
  trace$time <- times_of(trace$label)
  list2DF(trace)
}

rows_of <- function(reply, times_of) {
  column <- function(name, type) {
    values <- reply$rows[[name]]
    type(unlist(replace(values, lengths(values) == 0, NA)))
  }
  names <- function(field) vapply(reply$json$series, function(series) series[[field]] %||% NA_character_, "")
  series <- column("series", as.integer)
  label <- column("label", as.character)
  y <- column("y", as.double)
  fitted <- column("fitted", as.double)
  list2DF(list(
    response = names("response")[series], group = names("group")[series], stretch = column("stretch", as.integer),
    label = label, time = times_of(label), training = column("training", as.logical),
    y = y, fitted = fitted, residual = y - fitted
  ))
}
