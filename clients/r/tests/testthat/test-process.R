resident <- function() pagecusum:::residents[[as.character(Sys.getpid())]]$child
alarm <- function(...) quietly(Nile, train = 25)$results$label

test_that("one process answers every call, and another takes over if it dies", {
  alarm()
  first <- resident()$get_pid()
  expect_error(monitor(Nile, train = -1), class = "pagecusum_input_error")
  expect_identical(alarm(), "1904")
  expect_identical(resident()$get_pid(), first)
  resident()$kill()
  expect_identical(alarm(), "1904")
})

test_that("a request and a reply may be larger than a pipe", {
  wide <- matrix(flow, 100, 400, dimnames = list(NULL, paste0(strrep("\u00e9", 300), 1:400)))
  expect_identical(quietly(wide, train = 25, trace = FALSE)$results$response, colnames(wide))
})

test_that("an interrupt saves the checkpoint, and leaves the process ready", {
  skip_on_os("windows")
  alarm()
  first <- resident()$get_pid()
  withr::local_dir(withr::local_tempdir())
  # The command locks its checkpoint as it begins.
  user <- sprintf("until [ -n \"$(ls -A)\" ]; do sleep 0.1; done; sleep 0.5; kill -INT %d", Sys.getpid())
  user <- processx::process$new("sh", c("-c", user))
  endless <- function() paper_tables(paths = 1e11, backend = "cpu", checkpoint = "run.json")
  expect_identical(tryCatch(endless(), interrupt = function(condition) "interrupted"), "interrupted")
  expect_true(file.exists("run.json"))
  expect_identical(alarm(), "1904")
  expect_identical(resident()$get_pid(), first)
})

test_that("forks get their own answers, and leave the parent's process alone", {
  skip_on_os("windows")
  alarm()
  first <- resident()$get_pid()
  level <- function(shift) {
    gc()
    coef(quietly(Nile + shift, train = 25))[[1]]
  }
  expect_equal(unlist(parallel::mclapply(1:6, level, mc.cores = 2)), mean(flow[1:25]) + 1:6)
  expect_identical(alarm(), "1904")
  expect_identical(resident()$get_pid(), first)
})

test_that("the process ends with R, even if R is killed", {
  skip_on_os("windows")
  script <- paste(
    "invisible(pagecusum::monitor(Nile, train = 25)); cat(as.list(pagecusum:::residents)[[1]]$child$get_pid());",
    "tools::pskill(Sys.getpid(), tools::SIGKILL)"
  )
  rscript <- file.path(R.home("bin"), "Rscript")
  pid <- as.integer(processx::run(rscript, c("-e", script), error_on_status = FALSE)$stdout)
  expect_gt(pid, 0)
  # An orphan that has ended stays listed until it is collected.
  runs <- function() tryCatch(ps::ps_status(ps::ps_handle(pid)) != "zombie", error = function(e) FALSE)
  for (attempt in 1:200) if (runs()) Sys.sleep(0.1)
  expect_false(runs())
})
