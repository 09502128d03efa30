# A user's data as the columns and the options that the command takes.

column_options <- c("y", "x", "subtract", "factor", "by", "index")
time_name <- "^(date|datetime|timestamp|time|year|quarter|month|week|day|period)$"

is_series <- function(x) inherits(x, c("ts", "zoo"))

# A data frame, list, matrix, ts or vector, as a list of vectors.
columns_of <- function(data, name = "y") {
  if (is.list(data) && !inherits(data, "POSIXlt")) {
    # A column of lists can be no part of a model.
    data <- Filter(function(x) !is.list(x) || inherits(x, c("POSIXlt", "data.frame")), as.list(data))
    return(do.call(c, unname(Map(columns_of, data, names(data) %||% sprintf("%s%d", name, seq_along(data))))))
  }
  if (is.null(dim(data))) return(stats::setNames(list(if (is_series(data)) as.vector(data) else data), name))
  names <- colnames(data) %||% character(ncol(data))
  names[!nzchar(names)] <- if (ncol(data) == 1) name else paste0(name, which(!nzchar(names)))
  stats::setNames(lapply(seq_len(ncol(data)), function(column) as.vector(data[, column])), names)
}

# lag() moves a series' times and not its values, so a model frame would hold it unlagged.
check_aligned <- function(variables) {
  timed <- Filter(function(x) !is.null(attr(x, "tsp")), variables)
  spans <- lapply(timed, function(x) round(attr(x, "tsp"), 5))
  if (length(unique(spans)) > 1 || !all(vapply(timed, stats::is.ts, NA))) {
    fail("the formula's series do not cover the same times: align them with ts.intersect(), or use `ar`")
  }
}

# The columns of a formula's model. A factor's main effect is left to the command, which names its dummies.
formula_model <- function(formula, data, options) {
  if (length(formula) < 3) fail("the formula needs a response")
  if (any(c("y", "x") %in% names(options))) fail("give either a formula, or `y` and `x`")
  given <- if (is.matrix(data) || is_series(data)) columns_of(data) else as.list(data)
  aside <- names(given) %in% c(options$by, options$index, names(options$where)) | vapply(given, is_dated, NA)
  terms <- stats::terms(formula, data = if (length(given) > 0) given[!aside])
  if (attr(terms, "intercept") == 0) fail("the model always has an intercept")
  variables <- eval(attr(terms, "variables"), given, environment(formula))
  check_aligned(variables)
  frame <- stats::model.frame(terms, given, na.action = stats::na.pass)

  is_category <- vapply(frame, function(x) is.factor(x) || is.character(x), NA)
  term_of <- function(variable) match(rownames(attr(terms, "factors"))[variable], attr(terms, "term.labels"))
  factors <- Filter(function(variable) isFALSE(is.na(term_of(variable))), which(is_category))
  design <- stats::model.matrix(terms, droplevels(frame))
  regressors <- design[, !attr(design, "assign") %in% c(0, term_of(factors)), drop = FALSE]
  colnames(regressors) <- gsub("`", "", colnames(regressors))

  roles <- list(
    y = columns_of(frame[[1]], names(frame)[1]),
    x = if (ncol(regressors) > 0) columns_of(regressors),
    factor = as.list(frame[factors]),
    subtract = if (!is.null(attr(terms, "offset"))) list(offset = as.vector(stats::model.offset(frame)))
  )
  for (role in names(roles)) options[[role]] <- c(options[[role]], names(roles[[role]]))
  model <- do.call(c, unname(roles))
  # Dates that serve as a regressor still label the rows.
  twice <- names(given) %in% names(model) & vapply(given, is_dated, NA)
  if (isTRUE(options$index %in% names(given)[twice])) options$index <- paste0(options$index, "_")
  names(given) <- paste0(names(given), ifelse(twice, "_", ""))
  spare <- given[!names(given) %in% names(model) & vapply(given, NROW, 0) == nrow(frame)]
  list(
    columns = c(columns_of(spare), model),
    options = options,
    source = Find(is_series, c(list(data), variables)) %||% data
  )
}

# The times or names that the rows bring with them, if any.
own_labels <- function(source, has_time_column) {
  if (stats::is.ts(source)) {
    times <- as.vector(stats::time(source))
    return(list(cells = spell_cycle(times, stats::frequency(source)), values = times))
  }
  if (is_series(source)) return(list(cells = stats::time(source)))
  names <- if (is.data.frame(source)) attr(source, "row.names") else rownames(source)
  if (is.atomic(source)) names <- names %||% names(source)
  if (is.character(names) && !has_time_column) list(cells = names)
}

# Labels come from the rows' own times, else the one column of dates, else the command's choice.
with_index <- function(table) {
  columns <- table$columns
  free <- !names(columns) %in% unlist(table$options[c("y", "by")])
  dated <- names(columns)[free & vapply(columns, is_dated, NA)]
  own <- own_labels(table$source, length(dated) > 0 || any(free & grepl(time_name, tolower(names(columns)))))
  if (is.null(table$options$index) && !is.null(own)) {
    # The command tells years from other numbers by the column's name.
    name <- if (is.numeric(own$values) && all(own$values %in% 1000:9999)) "year" else "time"
    while (name %in% names(columns)) name <- paste0(name, "_")
    table$columns[[name]] <- own$cells
    table$options$index <- name
    table$times <- own$values
  }
  if (length(dated) == 1) table$options$index <- table$options$index %||% dated
  if (length(table$options$index) == 1) table$labels <- table$columns[[table$options$index]]
  table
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
  if (inherits(value, "Date")) {
    # A date takes in its whole local day.
    is_end <- option != "from"
    value <- as.POSIXct(format(value + is_end), tz = zone_of(times)) - is_end / 1000
  }
  spell_times(.POSIXct(as.double(as.POSIXct(value)), zone_of(times)), are_days(times))
}

as_table <- function(object, name, data, options) {
  table <- if (inherits(object, "formula")) {
    formula_model(object, data, options)
  } else {
    list(columns = columns_of(object, name), options = options, source = object)
  }
  if (length(unique(lengths(table$columns))) != 1) fail("the data need columns of one length")
  if (is.null(table$options$y) && (!is.list(object) || length(object) == 1)) {
    table$options$y <- setdiff(names(table$columns), unlist(options[column_options]))
  }
  table <- with_index(table)
  options <- table$options
  if (stats::is.ts(table$source) && !any(grepl("\\d-", table$labels))) {
    # With no calendar to follow, the cycle is the series' frequency.
    if (isTRUE(options$season)) options$season <- stats::frequency(table$source)
    if (!is.null(options$harmonics)) options$period <- options$period %||% stats::frequency(table$source)
  }
  for (option in intersect(c("train", "from", "to"), names(options))) {
    options[[option]] <- spell_limit(options[[option]], option, table)
  }
  # Columns that no option names are left out, unless the command may want to look among them.
  named <- c(unlist(options[column_options]), names(options$where))
  if (!is.null(options$index) && all(named %in% names(table$columns))) {
    table$columns <- table$columns[names(table$columns) %in% c(named, unlist(Filter(is.character, options)))]
  }
  for (option in intersect(column_options, names(options))) {
    if (!is.character(options[[option]])) fail("`", option, "` names columns; for values, use a formula")
    is_keyword <- identical(options[[option]], "none") && !"none" %in% names(table$columns)
    if (!is_keyword) options[[option]] <- escape_name(options[[option]])
  }
  options$where <- stats::setNames(lapply(options$where, spell), escape_name(names(options$where)))
  names(table$columns) <- escape_name(names(table$columns))
  table$options <- options
  table
}

# The command's labels as values of the user's own class, in the user's own time zone.
times_of <- function(labels, table) {
  column <- table$labels
  if (inherits(column, "POSIXt")) {
    column <- as.POSIXct(column)
    whole <- ifelse(nchar(labels) == 10, paste(labels, "00:00:00"), labels)
    zone <- if (are_days(column)) zone_of(column) else "UTC"
    return(.POSIXct(as.double(as.POSIXct(whole, zone, format = "%Y-%m-%d %H:%M:%OS")), zone_of(column)))
  }
  if (inherits(column, "Date")) return(as.Date(labels, "%Y-%m-%d"))
  if (is_dated(column)) return(column[match(labels, spell(column))])
  if (!is.null(table$times)) return(table$times[match(labels, column)])
  if (is.numeric(column)) as.double(labels) else labels
}
