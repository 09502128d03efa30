# JSON records as a data frame. Nested fields get dotted names, such as delay.median.
records_to_frame <- function(records) {
  flatten <- function(record) {
    nested <- vapply(record, is.list, NA)
    if (any(nested)) c(record[!nested], flatten(unlist(record[nested], recursive = FALSE))) else record
  }
  records <- lapply(records, flatten)
  names <- unique(unlist(lapply(records[order(-lengths(records))], names)))
  # A field that is null in some records and has parts in others is left to its parts.
  is_parent <- function(name) {
    any(startsWith(names, paste0(name, "."))) && all(lengths(lapply(records, `[[`, name)) == 0)
  }
  names <- Filter(Negate(is_parent), names)
  list2DF(sapply(names, simplify = FALSE, function(name) {
    unlist(lapply(records, function(record) record[[name]] %||% NA))
  }))
}

print_frame <- function(frame, digits = 4, ...) {
  print(Filter(function(column) !all(is.na(column)), frame), digits = digits, row.names = FALSE, ...)
}

as.data.frame.pagecusum_result <- function(x, ...) as.data.frame(x$results, ...)

simulation <- function(command, options) {
  json <- run(command, by_flag(options))
  cells <- lapply(json$cells, function(cell) {
    c(cell[names(cell) != "interval"], list(lower = cell$interval[[1]], upper = cell$interval[[2]]))
  })
  result <- list(results = records_to_frame(cells), json = json, command = command)
  structure(result, class = c("pagecusum_simulation", "pagecusum_result"))
}

critical_values <- function(...) simulation("critical", list(...))

paper_tables <- function(...) simulation("tables", list(...))

p_values <- function(...) simulation("pvalue", list(...))

study <- function(...) simulation("study", list(...))

print.pagecusum_simulation <- function(x, ...) {
  run <- x$json$run
  paths <- format(run$paths, big.mark = ",", scientific = FALSE)
  cat(sprintf("%s paths on %s, seed %.0f\n", paths, run$backend, run$seed))
  print_frame(x$results, ...)
  invisible(x)
}
