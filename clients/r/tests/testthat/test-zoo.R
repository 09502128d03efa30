days <- as.Date("2021-03-01") + 0:119
values <- withr::with_seed(4, data.frame(x = rnorm(120), noise = rnorm(120)))
values$y <- 2 * values$x + values$noise
# They have one length, and 100 days in common.
early <- zoo::zoo(values$y, days)[1:110]
late <- zoo::zoo(values$x, days)[11:120]
by_date <- unname(coef(lm(y ~ x, values[11:50, ])))

test_that("a zoo series keeps its index", {
  months <- zoo::as.yearmon(2000 + 0:99 / 12)
  found <- quietly(zoo::zoo(flow, months), train = months[25])
  expect_equal(found$results$time, months[34])
  expect_equal(residuals(found), zoo::zoo(flow - mean(flow[1:25]), months))
})

test_that("series are paired by date, however they are given", {
  expect_match(capture_warnings(monitor(early ~ late, train = 40)), "left out: 20", all = FALSE)
  results <- list(
    quietly(early ~ late, train = 40),
    quietly(xts::as.xts(early) ~ xts::as.xts(late), train = 40),
    quietly(a ~ b, list(a = early, b = late), train = 40),
    quietly(y ~ late, merge(y = early, other = early), train = 40),
    quietly(y ~ late, cbind(values, days)[1:110, ], train = 40),
    quietly(list(a = early, b = late), y = "a", x = "b", train = 40)
  )
  for (found in results) {
    expect_equal(unname(coef(found)), by_date)
    expect_equal(found$trace$time, days[51:110], ignore_attr = TRUE)
  }
})

test_that("what cannot be paired is refused", {
  refused <- function(call, cause) expect_error(call, cause, class = "pagecusum_input_error")
  refused(monitor(early ~ lag(early, -1), train = 40), "lag\\(\\)")
  refused(monitor(lag(early, 1) ~ lag(early, -1), train = 40), "lag\\(\\)")
  refused(monitor(y ~ lag(x, -1), merge(y = early, x = late, all = FALSE), train = 40), "same times")
  refused(monitor(early ~ late + seq_len(110), train = 40), "have no times")
  refused(monitor(early[1:5] ~ late, train = 40), "no time in common")
  refused(monitor(list(a = Nile, b = lag(Nile)), y = "a", x = "b", train = 40), "same times")
})
