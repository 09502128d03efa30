cli <- Sys.getenv("PAGE_CUSUM")
example_file <- function(name) file.path(dirname(cli), "..", "examples", name)

# The JSON of the command itself, run without the client.
command <- function(...) {
  jsonlite::parse_json(processx::run("node", c(cli, ..., "--format", "json"), encoding = "UTF-8")$stdout)
}

quietly <- function(...) suppressWarnings(monitor(...), classes = "pagecusum_warning")

expect_plots <- function(result) {
  withr::local_pdf(NULL)
  testthat::expect_silent(plot(result))
}

# On the Nile, trained on 25 years, the alarm is at row 34 (1904) and the onset at row 27.
flow <- as.vector(Nile)
