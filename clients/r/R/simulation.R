simulation <- function(command, options, table = NULL) {
  reply <- run(command, options, table = table)
  cells <- lapply(reply$json$cells, function(cell) {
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
  print_frame(x$results, ...)
  invisible(x)
}
