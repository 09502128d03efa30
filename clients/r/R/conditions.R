`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value

fail <- function(..., class = "pagecusum_input_error") {
  stop(errorCondition(paste0(...), class = c(class, "pagecusum_error")))
}

warn <- function(...) warning(warningCondition(paste0(...), class = "pagecusum_warning"))
