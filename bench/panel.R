# The baseline: read a long table and loop over its groups with strucchange's CUSUM of least-squares residuals.
# Usage: Rscript panel.R FILE TRAINING_ROWS
suppressMessages(library(strucchange))
arguments <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(arguments[1])
training <- seq_len(as.integer(arguments[2]))
monitored <- vapply(split(rows["y"], rows$id), function(group) {
  trained <- mefp(y ~ 1, data = group[training, , drop = FALSE], type = "OLS-CUSUM")
  monitor(trained, data = group, verbose = FALSE)$last
}, numeric(1))
cat(format(sum(monitored), scientific = FALSE), "\n")
