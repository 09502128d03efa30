test_that("the Nile's alarm is in 1904, with the command's own figures", {
  warnings <- capture_warnings(found <- monitor(Nile, train = 25))
  expect_match(warnings, "25 training rows", all = FALSE)
  expected <- command("monitor", example_file("nile.csv"), "--y", "flow", "--train", "25")
  expect_identical(found$json$series[[1]]$results, expected$series[[1]]$results)
  expect_equal(
    as.list(as.data.frame(found)[c("response", "label", "stop", "time", "onsetTime")]),
    list(response = "Nile", label = "1904", stop = 9L, time = 1904, onsetTime = 1897)
  )
  expect_equal(coef(found), c(intercept = mean(flow[1:25])))
  expect_output(print(found), "1904")
  expect_plots(found)
})

test_that("the seat belts agree with the command, from a formula and from the file", {
  path <- example_file("seatbelts.csv")
  flags <- strsplit("--y log_front --x petrol_price --train 72 --season 12 --robust", " ")[[1]]
  expected <- command("monitor", path, flags)
  found <- quietly(log_front ~ petrol_price, data = read.csv(path), train = 72, season = 12, robust = TRUE)
  expect_equal(found$json, expected, tolerance = 1e-12)
  found <- quietly(
    path, y = "log_front", x = "petrol_price", train = 72, season = 12, robust = TRUE, fail_on_alarm = TRUE
  )
  expect_identical(found$json, expected)
})

test_that("a ts of any frequency keeps its times", {
  labels <- c("4" = "1998-Q3", "12" = "1992-11", "7" = "1994.8571", "365.25" = "1990.093087")
  for (frequency in as.double(names(labels))) {
    series <- ts(flow, start = 1990 + 1 / frequency, frequency = frequency)
    found <- quietly(series, train = if (frequency %in% c(4, 12)) c(1990, 26) else 25)
    expect_identical(found$results$label, labels[[as.character(frequency)]])
    expect_identical(found$trace$time, as.vector(time(series))[26:100])
  }
})

test_that("a season follows the frequency of a ts that has no calendar", {
  series <- ts(flow + 1:100 %% 7 * 100, frequency = 7)
  found <- quietly(series, train = 28, season = TRUE)
  expect_equal(found$results$scale, sigma(lm(series[1:28] ~ factor(1:28 %% 7))))
  series <- ts(withr::with_seed(1, rnorm(400)) + 6 * (1:400 %% 10 == 3), frequency = 10)
  expect_identical(quietly(series)$json$auto$options$season, 10L)
})

test_that("dates and times come back as they went", {
  hours <- as.POSIXct("2021-10-29 18:00", "Europe/Berlin") + 3600 * 0:99
  days <- as.Date("2021-03-01") + 0:99
  # In Havana the 34th of these days has two midnights, and the 34th of those none.
  havana <- function(first) {
    times <- as.POSIXct(first, "America/Havana") + 3600 * 0:2410
    times[!duplicated(format(times, "%F"))][1:100]
  }
  kinds <- list(
    days, hours, as.POSIXct(format(days), "Pacific/Auckland"), hours[1] + 0:99 / 4,
    havana("2020-09-29"), havana("2020-02-04")
  )
  for (times in kinds) {
    found <- quietly(flow ~ ., data.frame(flow, at = times), train = times[25])
    expect_equal(as.double(found$trace$time), as.double(times[26:100]), tolerance = 1e-13)
    expect_equal(found$results$time, times[34])
    expect_plots(found)
  }
  found <- quietly(flow ~ 1, data.frame(flow, hours), from = as.Date("2021-10-30"), train = as.Date("2021-10-31"))
  expect_identical(found$json$data$training$rows, 49L)
})

test_that("a limit is a whole day, month or quarter on the data's own clock", {
  trained <- function(first, step, train) {
    at <- as.POSIXct(first, "America/Havana") + 3600 * step * 0:99
    quietly(flow ~ 1, data.frame(flow, at), train = train)$json$data$training$rows
  }
  expect_identical(trained("2020-10-30", 1, as.Date("2020-10-31")), 48L)
  expect_identical(trained("2020-10-30", 1, as.Date("2020-11-01")), 73L)
  expect_identical(trained("2020-03-06", 1, as.Date("2020-03-07")), 48L)
  expect_identical(trained("2020-03-06", 1, as.Date("2020-03-08")), 71L)
  expect_identical(trained("2019-12-30", 1, zoo::as.yearmon("2019-12")), 48L)
  expect_identical(trained("2019-12-30", 1, zoo::as.yearqtr("2019 Q4")), 48L)
})

test_that("dates may be a regressor too, and a column of lists does no harm", {
  data <- data.frame(flow, date = as.Date("2021-03-01") + 0:99, notes = I(as.list(1:100)))
  found <- quietly(flow ~ date, data, train = 25)
  expect_equal(coef(found)[["date"]], coef(lm(flow ~ date, data[1:25, ]))[["date"]])
  expect_identical(found$trace$time, data$date[26:100])
})

test_that("formulas fit as lm does", {
  set.seed(1)
  data <- data.frame(
    y = rexp(120), `a, b` = rnorm(120), z = runif(120), flag = rnorm(120) > 0,
    f = factor(sample(c("NA", "-b", "c, d"), 120, TRUE), c("unused", "NA", "-b", "c, d")), check.names = FALSE
  )
  formula <- log(y) ~ `a, b` * z + I(z^2) + flag + offset(2 * z)
  found <- quietly(formula, data, train = 80)
  expect_equal(unname(coef(found)), unname(coef(lm(formula, data[1:80, ]))))
  expect_named(coef(found), c("intercept", "a, b", "z", "I(z^2)", "flagTRUE", "a, b:z"))
  expect_identical(found$results$response, "log(y)")

  formula <- cbind(y, other = z) ~ f * poly(`a, b`, 2)
  found <- quietly(formula, data, train = 80)
  expect_equal(found$results$scale, unname(sigma(lm(formula, data[1:80, ]))))
  expect_identical(found$results$response, c("y", "other"))
})

test_that("numbers cross whole, and none is a code", {
  set.seed(2)
  y <- c(rnorm(40), -9999, -999, -99.99, 2^120, 0.1 + 0.2, 1.25)
  warnings <- capture_warnings(found <- monitor(y, train = 40))
  expect_false(any(grepl("-99", warnings)))
  expect_identical(found$trace$y, y[41:46])
})

test_that("odd names survive", {
  names <- c("Price, EUR", "--help", " a  b ", "a b", "A_B", "say \"%41\"\n", "=1+1", "NA", "\u6d41\u91cf", "2020")
  data <- list2DF(setNames(lapply(seq_along(names), `*`, flow), names))
  found <- quietly(data, y = names, train = 25)
  expect_identical(found$results$response, names)
  expect_identical(unique(found$trace$response), names)
  expect_equal(found$results$scale, seq_along(names) * sd(flow[1:25]))
})

test_that("a missing value is an error unless it is to be dropped", {
  gappy <- replace(Nile, c(1, 31), NA)
  expect_error(quietly(gappy, train = 25), "^row 1, .*missing", class = "pagecusum_input_error")
  expect_equal(coef(quietly(gappy ~ 1, train = 25, missing = "drop")), c(intercept = mean(flow[2:26])))
})

test_that("a panel has a row for each group, also for one that fails", {
  groups <- c("NA", "a, b=c", "short")
  panel <- data.frame(country = rep(groups, c(100, 100, 5)), year = 1870 + c(1:100, 1:100, 1:5))
  panel$flow <- c(flow, -flow, flow[1:5])
  found <- quietly(flow ~ 1, panel, by = "country", train = 25)
  expect_identical(found$results$group, groups)
  expect_identical(found$results$direction, c("down", "up", NA))
  expect_identical(is.na(found$results$error), c(TRUE, TRUE, FALSE))
  expect_plots(found)
  found <- quietly(data = panel, y = "flow", where = list(country = "a, b=c"), train = 25)
  expect_identical(found$results$direction, "up")
  for (where in list(list(country = groups[1:2]), paste0("country=", groups[1:2]))) {
    found <- quietly(flow ~ 1, panel, by = "country", where = where, train = 25)
    expect_identical(found$results$group, groups[1:2])
  }
  expect_equal(unname(fitted(found)), outer(rep(mean(flow[1:25]), 100), c(1, -1)))
  expect_output(print(summary(found)), "a, b=c")
})

test_that("restarts are rows, and diagnostics are warnings", {
  set.seed(3)
  y <- as.vector(arima.sim(list(ar = 0.7), 400)) + 100 * (1:400 > 150)
  warnings <- capture_warnings(found <- monitor(y, train = 100, restart = TRUE, critical = 12))
  expect_match(warnings, "correlat", all = FALSE)
  expect_false(any(grepl("--|^Warning", c(warnings, found$diagnostics$message))))
  expect_match(warnings, "`robust = TRUE`", all = FALSE)
  expect_true("autocorrelation" %in% found$diagnostics$kind)
  expect_identical(is.na(found$results$stop), c(FALSE, TRUE))
  expect_identical(coef(found)$stretch, 1:2)
  expect_plots(found)
})

test_that("what would be misread is refused", {
  refused <- function(call, cause) expect_error(call, cause, class = "pagecusum_input_error")
  refused(monitor(flow ~ 0 + seq_along(flow), train = 25), "intercept")
  refused(monitor(Nile ~ lag(Nile, -1), train = 25), "same times")
  refused(monitor(flow ~ lag(flow, -1), train = 25), "same times")
  refused(monitor(ts(flow, frequency = 7), train = c(4, 1)), "no calendar")
  refused(monitor(Nile, 25), "needs a name")
  refused(monitor(Nile, x = 1:100, train = 25), "formula")
  refused(monitor(data.frame(flow), y = "flw", train = 25), "no column \"flw\"")
  refused(monitor(Nile, train = 25, no_such = 1), "unknown argument `no_such`")
})

test_that("fitted values and residuals are those of lm, in the shape of the data", {
  belts <- as.data.frame(Seatbelts)
  expected <- unname(predict(lm(log(front) ~ PetrolPrice, belts[1:72, ]), belts))
  found <- quietly(log(front) ~ PetrolPrice, Seatbelts, train = 72, robust = TRUE)
  expect_equal(fitted(found), ts(expected, start = 1969, frequency = 12))
  expect_equal(residuals(found), log(Seatbelts[, "front"]) - expected)
  found <- quietly(replace(Nile, 40, NA), train = 25, ar = 1, missing = "drop")
  expect_identical(tsp(residuals(found)), tsp(Nile))
  expect_true(all(is.na(residuals(found)[c(1, 40)])))
  expect_named(fitted(quietly(data.frame(year = 1871:1970, flow), y = "flow", train = 25)), as.character(1871:1970))
})

test_that("a factor in x gives dummies, and is never taken for a response", {
  data <- data.frame(flow, gauge = factor(1:100 %% 3))
  found <- quietly(data, y = "flow", x = "gauge", train = 40)
  expect_equal(unname(coef(found)), unname(coef(lm(flow ~ gauge, data[1:40, ]))))
  expect_identical(quietly(data, y = "all", train = 40)$results$response, "flow")
  expect_error(monitor(data, y = "flow", subtract = "gauge", train = 40), "is a factor")
})

test_that("integer64 columns are their numbers", {
  big <- bit64::as.integer64
  ids <- c("9007199254740993", "9007199254740992")
  data <- data.frame(y = big(c(flow, -flow)), x = big(1:200 %% 7), id = big(rep(ids, each = 100)))
  expected <- unname(coef(lm(flow[1:25] ~ I(1:25 %% 7))))
  expect_equal(unname(coef(quietly(y ~ x, data[1:100, 1:2], train = big(25)))), expected)
  expect_equal(unname(coef(quietly(data, y = "y", x = "x", where = list(id = big(ids[1])), train = 25))), expected)
  expect_identical(quietly(y ~ 1, data, by = "id", train = 25)$results$group, ids)
  expect_equal(coef(quietly(big(flow), train = 25)), c(intercept = mean(flow[1:25])))
})

test_that("a state carries on", {
  withr::local_dir(withr::local_tempdir())
  expect_true(is.na(quietly(window(Nile, end = 1900), y = "y", train = 25, state = "job.json")$results$stop))
  found <- quietly(window(Nile, start = 1901), train = 25, state = "job.json")
  expect_identical(found$results$label, "1904")
  expect_plots(found)
})

test_that("strucchange gets its own objects, and ours has a name that it cannot mask", {
  data <- data.frame(flow)
  begun <- strucchange::mefp(flow ~ 1, data = data[1:25, , drop = FALSE])
  expected <- strucchange::monitor(begun, data, verbose = FALSE)
  expect_identical(monitor(begun, data, verbose = FALSE)$breakpoint, expected$breakpoint)
  expect_identical(monitor(obj = begun, data = data, FALSE)$process, expected$process)
  growing <- flow[1:25]
  begun <- strucchange::mefp(growing ~ 1)
  growing <- flow
  expect_output(monitor(begun), paste("Break detected at observation #", expected$breakpoint))
  expect_false("page_monitor" %in% getNamespaceExports("strucchange"))
  expect_identical(suppressWarnings(page_monitor(Nile, train = 25))$results$response, "Nile")
})

test_that("a season follows the local clock through summer time", {
  at <- as.POSIXct("2021-03-01", "America/St_Johns") + 3600 * 0:503
  y <- withr::with_seed(6, rnorm(504)) + 50 * (format(at, "%H") == "08")
  warnings <- capture_warnings(found <- monitor(y ~ 1, data.frame(y, at), train = 240, season = "time"))
  expect_false(any(grepl("UTC", warnings)))
  expect_lt(abs(coef(found)[["time=08:00"]] - 50), 2)
  expect_lt(max(abs(residuals(found))), 5)
})

test_that("the change has its time and interval, and silence its sensitivity", {
  found <- quietly(Nile, train = 25)
  expect_identical(found$results$change.time, 1899)
  expect_true(found$results$change.fromTime <= 1899 && found$results$change.toTime >= 1899)
  expect_identical(nrow(found$sensitivity), 0L)
  quiet <- quietly(window(Nile, 1901), train = 40)
  expect_identical(quiet$results$change.time, NA_real_)
  expect_equal(quiet$sensitivity$shift, c(1, 3) * sd(flow[31:70]))
})

test_that("a study resembles one's own data", {
  flags <- strsplit("--y flow --train 25 --paths 200 --change 100 --change 200 --backend cpu", " ")[[1]]
  found <- suppressWarnings(study(like = Nile, train = 25, paths = 200, change = list(100, 200), backend = "cpu"))
  expect_equal(found$json$cells, command("study", "--like", example_file("nile.csv"), flags)$cells)
  expect_equal(found$results$change.intercept, c(100, 200))
  expect_output(print(found), "\"Nile\"")
  expect_plots(found)
})

test_that("the first answer needs no argument, and says how to repeat it", {
  expect_output(print(quietly(Nile)), "^Alarm at.*1899")
  found <- quietly(AirPassengers)
  expect_identical(found$json$auto$options[c("transform", "season")], list(transform = "log", season = TRUE))
  arguments <- strsplit(tail(found$choices, 1), "`")[[1]][2]
  again <- eval(str2lang(sprintf("quietly(AirPassengers, %s)", arguments)))
  expect_identical(again$json$series, found$json$series)
  expect_identical(quietly(data.frame(flow, day = as.Date("2021-03-01") + 0:99))$results$response, "flow")
})

test_that("years down and months across are stacked", {
  wide <- matrix(nottem, ncol = 12, byrow = TRUE, dimnames = list(1920:1939, month.abb))
  expected <- quietly(nottem, train = 60, season = TRUE)$results$statistic
  for (data in list(wide, data.frame(Year = 1920:1939, wide, row.names = NULL))) {
    expect_identical(quietly(data, stack = TRUE, train = 60, season = TRUE)$results$statistic, expected)
  }
})
