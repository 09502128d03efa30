# The baseline: read a CSV and monitor it with strucchange's CUSUM of least-squares residuals.
# Usage: Rscript monitor.R FILE TRAINING_ROWS
suppressMessages(library(strucchange))
arguments <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(arguments[1])
trained <- mefp(y ~ x1 + x2 + x3, data = rows[seq_len(as.integer(arguments[2])), ], type = "OLS-CUSUM")
monitored <- monitor(trained, data = rows, verbose = FALSE)
cat(monitored$last, "\n")
