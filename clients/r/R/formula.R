# A formula's model as columns.

calls_lag <- function(expression) "lag" %in% setdiff(all.names(expression), all.vars(expression))

# The times of the rows of `data`: its own, or its one column of dates.
times_of_data <- function(data) {
  dated <- if (is.data.frame(data)) Filter(is_dated, data)
  if (is_series(data)) own_times(data) else if (length(dated) == 1) dated[[1]]
}

# The variables of the terms, paired by their times; the rows that this keeps of `given`; and a series with the times.
formula_variables <- function(terms, given, data) {
  expressions <- as.list(attr(terms, "variables"))[-1]
  variables <- lapply(expressions, eval, given, environment(terms))
  times <- lapply(variables, own_times)
  # Beside a zoo series, a column of `data` has the data's times.
  has_zoo <- any(vapply(variables, inherits, NA, "zoo"))
  data_times <- if (has_zoo || is_series(data)) times_of_data(data)
  from_data <- lengths(times) == 0 & vapply(expressions, function(each) any(all.vars(each) %in% names(given)), NA)
  times[from_data] <- list(data_times)

  # lag() moves the times and not the values, and by default the wrong way.
  is_lagged <- lengths(times) > 0 & vapply(expressions, calls_lag, NA)
  if (any(is_lagged) && length(unique(lapply(Filter(length, times), time_keys))) > 1) {
    fail("after lag() the series do not cover the same times: use `ar`, or align them first")
  }
  parts <- c(variables, if (is_series(data)) list(data))
  rows <- paired_rows(parts, c(times, if (is_series(data)) list(data_times)))
  if (is.null(rows)) return(list(values = variables, given = given, source = Find(is_series, c(list(data), variables))))
  kept <- if (any(from_data)) rows[[which(from_data)[1]]]
  list(
    values = Map(take_rows, variables, rows[seq_along(variables)]),
    given = if (!is.null(kept)) lapply(given, take_rows, kept) else list(),
    source = paired_source(parts, rows)
  )
}

# A factor's main effect is left to the command, which names its dummies.
formula_model <- function(formula, data, options) {
  if (length(formula) < 3) fail("the formula needs a response")
  if (any(c("y", "x") %in% names(options))) fail("give either a formula, or `y` and `x`")
  given <- if (is.matrix(data) || is_series(data)) columns_of(data) else lapply(data, without_integer64)
  aside <- names(given) %in% c(options$by, options$index, names(options$where)) | vapply(given, is_dated, NA)
  terms <- stats::terms(formula, data = if (length(given) > 0) given[!aside])
  if (attr(terms, "intercept") == 0) fail("the model always has an intercept")
  variables <- formula_variables(terms, given, data)
  given <- variables$given
  attr(terms, "predvars") <- as.call(c(quote(list), lapply(variables$values, without_integer64, exact = FALSE)))
  frame <- stats::model.frame(terms, list(), na.action = stats::na.pass)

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
  list(columns = c(columns_of(spare), model), options = options, source = variables$source %||% data)
}
