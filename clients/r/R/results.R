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

# What every result has of the command's report.
new_result <- function(parts, reply, class) {
  report <- list(json = reply$json, verdict = as.character(reply$verdict), text = reply$text, latex = reply$latex)
  structure(c(parts, report), class = c(class, "pagecusum_result"))
}

# A number keeps its percent sign, and an argument its value.
wrapped <- function(sentences) {
  tied <- gsub(" (?=%|= )|(?<= =) ", "\001", sentences, perl = TRUE)
  chartr("\001", " ", strwrap(tied, getOption("width") - 4, exdent = 2))
}

print_verdict <- function(x) {
  if (length(x$verdict) > 0) writeLines(c(wrapped(x$verdict), ""))
}

summary.pagecusum_result <- function(object, ...) structure(object["text"], class = "pagecusum_summary")

print.pagecusum_summary <- function(x, ...) {
  cat(x$text)
  invisible(x)
}

toLatex.pagecusum_result <- function(object, ...) { # nolint: object_name_linter.
  structure(strsplit(object$latex, "\n", fixed = TRUE)[[1]], class = "Latex")
}
