# A user's data as the columns and the options that the command takes.

column_options <- c("y", "x", "subtract", "factor", "by", "index")
time_name <- "^(date|datetime|timestamp|time|year|quarter|month|week|day|period)$"

values_of <- function(series) if (inherits(series, "zoo")) zoo::coredata(series) else as.vector(series)

# A data frame, list, matrix, ts or vector, as a list of vectors.
columns_of <- function(data, name = "y") {
  if (is.list(data) && !inherits(data, "POSIXlt")) {
    # A column of lists can be no part of a model.
    data <- Filter(function(x) !is.list(x) || inherits(x, c("POSIXlt", "data.frame")), as.list(data))
    return(do.call(c, unname(Map(columns_of, data, names(data) %||% sprintf("%s%d", name, seq_along(data))))))
  }
  data <- without_integer64(data)
  if (is.null(dim(data))) return(stats::setNames(list(if (is_series(data)) values_of(data) else data), name))
  names <- colnames(data) %||% character(ncol(data))
  names[!nzchar(names)] <- if (ncol(data) == 1) name else paste0(name, which(!nzchar(names)))
  stats::setNames(lapply(seq_len(ncol(data)), function(column) as.vector(data[, column])), names)
}

# The times or names that the rows bring with them, if any.
own_labels <- function(source, has_time_column) {
  if (stats::is.ts(source)) {
    times <- as.vector(stats::time(source))
    return(list(cells = spell_cycle(times, stats::frequency(source)), values = times))
  }
  if (is_series(source)) return(list(cells = own_times(source)))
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
  if (isTRUE(table$options$stack)) {
    # The command looks for the years in the first column, and makes its own labels.
    table$columns <- c(if (!is.null(own)) list(year = own$cells), columns)
    return(table)
  }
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

# A factor in `x` gives dummies, as it does in a formula.
with_factors <- function(table) {
  options <- table$options
  factors <- names(Filter(is.factor, table$columns))
  if (any(options$subtract %in% factors)) fail("`subtract` needs numbers, and \"", options$subtract, "\" is a factor")
  table$options$factor <- union(options$factor, intersect(options[["x"]], factors))
  table$options[["x"]] <- setdiff(options[["x"]], factors)
  table$options <- Filter(length, table$options)
  table
}

# With no calendar to follow, the cycle of a ts is its frequency.
with_cycle <- function(table) {
  if (!stats::is.ts(table$source) || any(grepl("\\d-", table$labels))) return(table)
  frequency <- stats::frequency(table$source)
  if (frequency >= 2 && (is.null(table$options$train) || isTRUE(table$options$auto))) table$options$cycle <- frequency
  if (isTRUE(table$options$season)) table$options$season <- frequency
  if (!is.null(table$options$harmonics)) table$options$period <- table$options$period %||% frequency
  table
}

# Columns that no option names are left out, unless the command may want to look among them.
needed_columns <- function(columns, options) {
  named <- c(unlist(options[column_options]), names(options$where))
  is_named <- names(columns) %in% c(named, unlist(Filter(is.character, options)))
  if (!is.null(options$state)) return(columns)
  if (!is.null(options$index) && !is.null(options[["y"]]) && all(named %in% names(columns))) return(columns[is_named])
  # Where the command picks the responses, it would take a factor's labels for numbers.
  picks <- is.null(options[["y"]]) || identical(options[["y"]], "all")
  has_numbers <- function(x) is.factor(x) && !anyNA(suppressWarnings(as.double(levels(x))))
  columns[!picks | is_named | grepl(time_name, tolower(names(columns))) | !vapply(columns, has_numbers, NA)]
}

as_table <- function(object, name, data, options) {
  for (option in intersect(column_options, names(options))) {
    if (!is.character(options[[option]])) fail("`", option, "` names columns; for values, use a formula")
  }
  table <- if (inherits(object, "formula")) {
    formula_model(object, data, options)
  } else {
    paired <- paired_list(object)
    list(columns = columns_of(paired$data, name), options = options, source = paired$source)
  }
  if (length(unique(lengths(table$columns))) != 1) fail("the data need columns of one length")
  if (is.null(table$options[["y"]]) && !isTRUE(options$stack) && (!is.list(object) || length(object) == 1)) {
    table$options$y <- setdiff(names(table$columns), unlist(options[column_options]))
  }
  table <- with_cycle(with_index(with_factors(table)))
  options <- table$options
  for (option in intersect(c("train", "from", "to"), names(options))) {
    options[[option]] <- spell_limit(options[[option]], option, table)
  }
  options$where <- Map(spell_condition, options$where, table$columns[as.character(names(options$where))])
  table$columns <- needed_columns(table$columns, options)
  for (option in intersect(column_options, names(options))) {
    is_keyword <- identical(options[[option]], "none") && !"none" %in% names(table$columns)
    if (!is_keyword) options[[option]] <- escape_name(options[[option]])
  }
  names(options$where) <- escape_name(names(options$where))
  names(table$columns) <- escape_name(names(table$columns))
  table$options <- options
  table
}

# A value of `where`, spelled as the cells of its column are.
spell_condition <- function(values, column) {
  values <- without_integer64(values)
  if (!inherits(values, "POSIXt") || !inherits(column, "POSIXt")) return(spell(values))
  column <- as.POSIXct(column)
  spell_times(.POSIXct(as.double(as.POSIXct(values)), zone_of(column)), are_days(column))
}

# `where` as a named list, also if it came as "column=value".
conditions <- function(where) {
  if (is.null(where)) return(list())
  if (is.null(names(where))) {
    if (!all(grepl("=", where))) fail("`where` takes list(column = values) or \"column=value\"")
    where <- stats::setNames(sub("^[^=]*=", "", where), sub("=.*", "", where))
  }
  if (any(lengths(where) == 0)) fail("`where` gives no value for \"", names(where)[lengths(where) == 0][1], "\"")
  lapply(where, function(values) if (is.list(values) && !is_dated(values)) unlist(values) else values)
}

# A file for the command to read, and the options that go with it. Data in memory are written into `folder`.
as_input <- function(object, name, data, options, folder) {
  options$where <- conditions(options$where)
  table <- NULL
  if (is.character(object) && length(object) == 1) {
    path <- path.expand(object)
    for (option in intersect(c("train", "from", "to"), names(options))) {
      options[[option]] <- spell_limit(options[[option]], option, NULL)
    }
  } else {
    table <- as_table(object, name, data, options)
    options <- c(table$options, literal = TRUE)
    path <- as_utf8(file.path(folder, "data.csv"))
    write_columns(table$columns, path, c(unlist(options[c("index", "by", "factor")]), names(options$where)))
  }
  values <- lapply(options$where, as.character)
  options$where <- sprintf("%s=%s", rep(names(values), lengths(values)), unlist(values))
  list(path = path, options = Filter(length, options), table = table, written = if (!is.null(table)) path)
}

scratch_folder <- function() {
  folder <- tempfile("page-cusum-")
  dir.create(folder)
  folder
}
