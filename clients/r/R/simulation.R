shown_for_like <- c("detector", "residuals", "change.intercept", "sds", "rejectionRate", "power", "delay.median")

simulation <- function(command, options, table = NULL) {
  reply <- run(command, options, table = table)
  cells <- lapply(reply$json$cells, function(cell) {
    if (!is.null(cell[["change"]])) names(cell[["change"]]) <- c("intercept", "slope")
    c(cell[names(cell) != "interval"], list(lower = cell$interval[[1]], upper = cell$interval[[2]]))
  })
  new_result(list(results = records_to_frame(cells), command = command), reply, "pagecusum_simulation")
}

critical_values <- function(...) simulation("critical", by_flag(list(...)))

paper_tables <- function(...) simulation("tables", by_flag(list(...)))

p_values <- function(...) simulation("pvalue", by_flag(list(...)))

study <- function(..., like = NULL, data = NULL) {
  options <- by_flag(list(...))
  check_data(like, data)
  if (is.null(like)) return(simulation("study", options))
  folder <- scratch_folder()
  on.exit(unlink(folder, recursive = TRUE))
  input <- as_input(like, name_of(substitute(like)), data, options, folder)
  simulation("study", c(input$options, like = input$path), input$written)
}

print.pagecusum_simulation <- function(x, ...) {
  print_verdict(x)
  run <- x$json$run
  paths <- format(run$paths, big.mark = ",", scientific = FALSE)
  cat(sprintf("%s paths on %s, seed %.0f\n", paths, run$backend, run$seed))
  is_like <- !is.null(x$json$like)
  print_frame(if (is_like) x$results[intersect(shown_for_like, names(x$results))] else x$results, ...)
  invisible(x)
}
