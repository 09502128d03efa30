# Finding the command, and running it.

min_version <- "1.1.0"
how_to_install <- paste(
  "Install Node 20 or later, and run `npm ci` in a clone of page-cusum. Then set the environment variable",
  "PAGE_CUSUM to the clone's dist/cli.js, or put the command on the PATH with `npm link`."
)
prefix <- "page-cusum: "
# Exit statuses. An alarm under `fail_on_alarm` still comes with its result.
successes <- c(0L, 3L)
bad_input <- 2L
# The time that the command gets to save its checkpoint when it is told to stop.
grace_milliseconds <- 5000
checked_commands <- new.env()

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value

fail <- function(..., class = "pagecusum_input_error") {
  stop(errorCondition(paste0(...), class = c(class, "pagecusum_error")))
}

not_found <- function(...) fail(..., ". ", how_to_install, class = "pagecusum_not_found")

locate <- function() {
  named <- path.expand(Sys.getenv("PAGE_CUSUM"))
  path <- if (utils::file_test("-f", named)) named else Sys.which(if (nzchar(named)) named else "page-cusum")
  if (!nzchar(path) && nzchar(named)) not_found("PAGE_CUSUM names ", named, ", which is no file")
  if (!nzchar(path)) not_found("page-cusum is not on the PATH")
  folder <- normalizePath(dirname(path), winslash = "/")
  path <- file.path(folder, basename(path))
  if (grepl("\\.cmd$", path, ignore.case = TRUE)) {
    # npm's launcher for Windows would put the arguments through a shell.
    path <- file.path(folder, if (basename(folder) == ".bin") ".." else "node_modules", "page-cusum/dist/cli.js")
  }
  if (!endsWith(path, ".js")) return(path)
  if (!nzchar(Sys.which("node"))) not_found("node is not on the PATH")
  unname(c(Sys.which("node"), path))
}

execute <- function(words) {
  files <- tempfile(c("output", "messages"))
  child <- processx::process$new(words[1], words[-1], stdout = files[1], stderr = files[2])
  on.exit({
    if (child$is_alive() && child$interrupt()) child$wait(grace_milliseconds)
    child$kill()
    unlink(files)
  })
  child$wait()
  lines <- lapply(files, readLines, encoding = "UTF-8", warn = FALSE)
  list(status = child$get_exit_status(), output = paste(lines[[1]], collapse = "\n"), messages = lines[[2]])
}

checked <- function(command) {
  path <- command[length(command)]
  if (isTRUE(checked_commands[[path]])) return(command)
  answer <- tryCatch(execute(c(command, "--version")), error = function(e) list(output = ""))
  version <- regmatches(answer$output, regexpr("^\\d+\\.\\d+\\.\\d+", answer$output))
  if (length(version) == 0) not_found(path, " gives no version")
  if (numeric_version(version) < min_version) not_found(path, " is version ", version, ", older than ", min_version)
  checked_commands[[path]] <- TRUE
  command
}

# 17 digits give any number back. Labels, which are shown, get 15 where those do.
digits <- function(x, brief = TRUE) {
  x <- as.double(x)
  texts <- sprintf("%.17g", x)
  short <- which(brief & signif(x, 15) == x)
  replace(texts, short, sprintf("%.15g", x[short]))
}

# horizon_ratio, horizon.ratio and horizonRatio are all --horizon-ratio.
by_flag <- function(options) {
  if (!all(nzchar(names(options) %||% character(length(options))))) fail("every option needs a name")
  names(options) <- tolower(gsub("[._]", "-", gsub("([a-z])([A-Z])", "\\1-\\2", names(options))))
  Filter(length, options)
}

# Each value is joined to its flag, so that none can pass for another flag.
flags <- function(options) {
  unlist(Map(names(options), options, f = function(name, value) {
    if (name %in% c("format", "help")) fail(name, " is no option here: results come as data frames")
    if (isTRUE(value) || isFALSE(value)) return(paste0("--", name)[value])
    words <- if (is.numeric(value)) digits(value, brief = FALSE) else as.character(value)
    if (name %in% c("state", "checkpoint", "plot", "join")) words <- path.expand(words)
    paste0("--", name, "=", if (name == "where") words else paste(words, collapse = ","))
  }), use.names = FALSE)
}

# The JSON of one command. Its notices become warnings, and its failure an error.
run <- function(name, options, file = NULL, reword = identity) {
  answer <- execute(c(checked(locate()), name, "--format=json", flags(options), "--", file))
  notices <- reword(substring(answer$messages[startsWith(answer$messages, prefix)], nchar(prefix) + 1, 1e9))
  failed <- !answer$status %in% successes
  for (notice in if (failed) utils::head(notices, -1) else notices) {
    warning(warningCondition(notice, class = "pagecusum_warning"))
  }
  if (failed) {
    crash <- paste(c(paste("page-cusum ended with status", answer$status), answer$messages), collapse = "\n")
    fail(utils::tail(c(crash, notices), 1), class = if (answer$status == bad_input) "pagecusum_input_error")
  }
  # A shard's result is its checkpoint.
  if (nzchar(answer$output)) jsonlite::parse_json(answer$output) else list(cells = list())
}
