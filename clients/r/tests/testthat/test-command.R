test_that("critical values are the command's, to the last bit", {
  found <- critical_values(
    functional = "page", gamma = c(0, 0.1 + 0.2), alpha = 0.05, limit = TRUE, horizon.ratio = 2,
    known_sigma = FALSE, paths = 1e5, backend = "cpu"
  )
  flags <- "--functional page --gamma 0,0.30000000000000004 --alpha 0.05 --limit --horizon-ratio 2 --paths 100000"
  cells <- command("critical", strsplit(flags, " ")[[1]], "--backend", "cpu")$cells
  expect_identical(as.data.frame(found)$gamma, c(0, 0.1 + 0.2))
  expect_identical(as.data.frame(found)$value, vapply(cells, `[[`, 0, "value"))
  expect_output(print(found), "100,000 paths")
  expect_s3_class(toLatex(found), "Latex")
  expect_match(toLatex(found), substr(found$results$value[1], 1, 4), fixed = TRUE, all = FALSE)
  expect_plots(found)
})

test_that("tables, p-values and studies are data frames", {
  tables <- as.data.frame(paper_tables(paths = 2000, backend = "cpu"))
  expect_identical(sum(abs(tables$value - tables$paper) < 5 * tables$standardError), 60L)
  found <- p_values(functional = "cusum", gamma = 0, statistic = 2.2414, limit = TRUE, paths = 2000, backend = "cpu")
  expect_equal(found$results$exact, 0.05, tolerance = 1e-3)
  expect_plots(found)
  found <- study(train = 40, horizon = 100, changeAt = 5, change = c(-1, 0), paths = 2000, backend = "cpu")
  expect_identical(found$results$delay.median[1], found$json$cells[[1]]$delay$median)
  expect_plots(found)
})

test_that("bad input is an error with the command's message", {
  expect_error(
    critical_values(functional = "page", gamma = 0, alpha = "0.05; echo $HOME"),
    "^`alpha`", class = "pagecusum_input_error"
  )
})

test_that("the command is found, or its absence explained", {
  skip_on_os("windows")
  folder <- withr::local_tempdir()
  writeLines("console.log('1.0.0')", file.path(folder, "old.js"))
  withr::local_envvar(PAGE_CUSUM = file.path(folder, "old.js"))
  expect_error(paper_tables(), "version 1.0.0.*npm ci", class = "pagecusum_not_found")
  withr::local_envvar(PAGE_CUSUM = file.path(folder, "none.js"))
  expect_error(paper_tables(), "is no file.*npm ci", class = "pagecusum_not_found")
  withr::local_envvar(PAGE_CUSUM = NA)
  withr::with_path(folder, action = "replace", expect_error(paper_tables(), "not on the PATH"))
  file.symlink(cli, file.path(folder, "page-cusum"))
  withr::local_path(folder)
  expect_identical(nrow(paper_tables(paths = 2000, backend = "cpu")$results), 60L)
})

test_that("thresholds without a gamma are plotted against alpha", {
  few <- list(alpha = c(0.01, 0.05), train = 50, sampling = "plain", paths = 2000, backend = "cpu")
  expect_plots(do.call(critical_values, c(few, functional = "multiscale")))
  expect_plots(do.call(critical_values, c(few, functional = "page", boundary = "max(1, 1 + x)")))
})
