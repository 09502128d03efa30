# The paper's size study for one training length, in R vectorised across replications:
# eight detectors and three gammas. Prints each one's size at a threshold of 2.5.
# usage: Rscript study.R REPLICATIONS TRAIN
arguments <- as.numeric(commandArgs(trailingOnly = TRUE))
runs <- arguments[1]
m <- arguments[2]

set.seed(1)
volatility <- rep(1, runs)
draw <- function() {
  z <- rnorm(runs)
  x <- 1 + sqrt(volatility) * z
  volatility <<- 0.5 + 0.2 * z^2 + 0.3 * volatility
  list(x = x, y = 1 + x + rnorm(runs, sd = sqrt(0.5)))
}

training <- replicate(m, draw(), simplify = FALSE)
x <- sapply(training, `[[`, "x")
y <- sapply(training, `[[`, "y")
slope <- rowSums((x - rowMeans(x)) * y) / rowSums((x - rowMeans(x))^2)
intercept <- rowMeans(y) - slope * rowMeans(x)
squares <- (y - intercept - slope * x)^2
centre <- rowMeans(squares)

# Plain and squared residuals lie end to end, so that one operation serves both.
scale <- sqrt(c(rowSums(squares), rowSums((squares - centre)^2)) / (m - 2))
gammas <- c(0, .25, .49)
total <- lowest <- highest <- numeric(2 * runs)
records <- rep(list(total), 4 * length(gammas))
for (k in seq_len(5 * m)) {
  row <- draw()
  residual <- row$y - intercept - slope * row$x
  total <- total + c(residual, residual^2 - centre) / scale
  lowest <- pmin(lowest, total)
  highest <- pmax(highest, total)
  detectors <- list(pmax(total - lowest, highest - total), abs(total), total - lowest, total)
  weights <- 1 / (sqrt(m) * (1 + k / m) * (k / (m + k))^gammas)
  records <- Map(function(record, value, weight) pmax(record, value * weight), records, detectors, rep(weights, each = 4))
}
print(sapply(records, function(record) colMeans(matrix(record > 2.5, runs))))
