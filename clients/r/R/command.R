# A call's options as the command's flags, and its reply as a value, warnings or an error.

path_options <- c("state", "checkpoint", "plot", "join", "like")

# 17 digits give any number back. Labels, which are shown, get 15 where those do.
digits <- function(x, brief = TRUE) {
  x <- as.double(x)
  texts <- sprintf("%.17g", x)
  short <- which(brief & abs(x) < 1e15 & signif(x, 15) == x)
  replace(texts, short, sprintf("%.15g", x[short]))
}

# horizon_ratio, horizon.ratio and horizonRatio are all --horizon-ratio.
by_flag <- function(options) {
  if (!all(nzchar(names(options) %||% character(length(options))))) fail("every option needs a name")
  names(options) <- tolower(gsub("[._]", "-", gsub("([a-z])([A-Z])", "\\1-\\2", names(options))))
  lapply(Filter(length, options), without_integer64)
}

# Each value is joined to its flag, so that none can pass for another flag. A list of changes repeats the flag.
flags <- function(options) {
  flag <- function(name, value) {
    if (name %in% c("format", "help")) fail("`", name, "` is no argument here: results come as data frames")
    if (isTRUE(value) || isFALSE(value)) return(paste0("--", name)[value])
    if (is.list(value) && name == "change") return(lapply(value, flag, name = name))
    words <- if (is.numeric(value)) digits(value, brief = FALSE) else as.character(value)
    if (name %in% path_options) words <- path.expand(words)
    paste0("--", name, "=", if (name == "where") words else paste(words, collapse = ","))
  }
  unlist(Map(flag, names(options), options), use.names = FALSE)
}

# `table` is the file that was written from the user's data, if there is one.
run <- function(name, options, file = NULL, table = NULL, rows = FALSE) {
  words <- as_utf8(c(name, "--format=json", flags(options), "--", file))
  reply <- ask(list(words = words, folder = as_utf8(getwd() %||% tempdir()), table = table, rows = rows))
  for (message in reply$warnings) warn(message)
  if (!is.null(reply$error)) fail(reply$error$message, class = if (reply$error$isInputError) "pagecusum_input_error")
  reply
}
