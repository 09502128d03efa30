# Tables 1 and 2 in vectorised R: each path is a handful of whole-vector operations.
# usage: Rscript scan.R PATHS GRID
arguments <- as.numeric(commandArgs(trailingOnly = TRUE))
paths <- arguments[1]
grid <- arguments[2]

set.seed(1)
time <- seq_len(grid) / grid
weights <- lapply(c(0, .15, .25, .35, .45, .49), function(gamma) time^-gamma)
remaining <- 1 - time
inverse <- c(1 / remaining[-grid], 0)

values <- replicate(paths, {
  wiener <- cumsum(rnorm(grid, sd = sqrt(1 / grid)))
  level <- wiener * inverse
  rise <- wiener - remaining * pmin(cummin(level), 0)
  either <- pmax(rise, remaining * pmax(cummax(level), 0) - wiener)
  c(sapply(weights, function(weight) max(rise * weight)), sapply(weights, function(weight) max(either * weight)))
})
print(apply(values, 1, quantile, 1 - c(.01, .025, .05, .1, .25)))
