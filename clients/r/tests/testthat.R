library(testthat)
library(pagecusum)

# Every test needs the command, which a check on someone else's machine may lack.
if (nzchar(Sys.getenv("PAGE_CUSUM"))) test_check("pagecusum") else message("PAGE_CUSUM is not set: tests skipped")
