# One process of the command answers every call. Its side of the talk is in src/cli/resident/.

min_version <- "1.2.0"
how_to_install <- paste(
  "Install Node 20 or later, and run `npm ci` in a clone of page-cusum. Then set the environment variable",
  "PAGE_CUSUM to the clone's dist/cli.js, or put the command on the PATH with `npm link`."
)
# The time that the command gets to save its checkpoint when it is told to stop.
grace_seconds <- 5
# A change in one of these calls for a new process.
settings <- c("PAGE_CUSUM", "PAGE_CUSUM_GPU_LOG", "PATH", "NODE_OPTIONS", "VK_DRIVER_FILES", "VK_ICD_FILENAMES")
# By R's process id. A fork, as in mclapply(), starts its own and leaves its parent's alone.
residents <- new.env()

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
  node <- Sys.which("node")
  if (!nzchar(node)) not_found("node is not on the PATH")
  unname(c(node, path))
}

check_version <- function(command) {
  path <- command[length(command)]
  printed <- tryCatch(processx::run(command[1], c(command[-1], "--version"))$stdout, error = function(e) "")
  version <- regmatches(printed, regexpr("^\\d+\\.\\d+\\.\\d+", printed))
  if (length(version) == 0) not_found(path, " gives no version")
  if (numeric_version(version) < min_version) not_found(path, " is version ", version, ", older than ", min_version)
}

# The file's time tells of a command that was built or installed again.
state_of <- function(command) list(Sys.getenv(settings), file.mtime(command[length(command)]))

current_resident <- function() {
  id <- as.character(Sys.getpid())
  resident <- residents[[id]]
  if (!is.null(resident)) {
    if (identical(resident$state, state_of(resident$command)) && resident$child$is_alive()) return(resident)
    dismiss()
  }
  command <- locate()
  log <- tempfile("page-cusum-")
  # It ends by itself once its input closes. With `cleanup`, a fork's garbage collector could kill it.
  child <- tryCatch(
    processx::process$new(
      command[1], c(command[-1], "resident", "r"),
      stdin = "|", stdout = "|", stderr = log, encoding = "UTF-8", cleanup = FALSE, windows_hide_window = TRUE
    ),
    error = function(e) not_found(command[1], " cannot be started")
  )
  residents[[id]] <- list(child = child, command = command, state = state_of(command), log = log)
}

dismiss <- function() {
  id <- as.character(Sys.getpid())
  resident <- residents[[id]]
  if (is.null(resident)) return()
  residents[[id]] <- NULL
  resident$child$kill()
  unlink(resident$log)
}

.onUnload <- function(libpath) dismiss()

# A pipe takes only so much at a time. If the process has ended, `receive` finds that out.
send <- function(child, line) {
  left <- c(charToRaw(line), charToRaw("\n"))
  while (length(left) > 0) left <- tryCatch(child$write_input(left), error = function(e) NULL)
}

# The next line, or NULL if the process ends or the time runs out first.
receive <- function(child, seconds = Inf) {
  deadline <- proc.time()[["elapsed"]] + seconds
  pieces <- character()
  while (child$is_incomplete_output() && proc.time()[["elapsed"]] < deadline) {
    child$poll_io(200)
    pieces[length(pieces) + 1] <- piece <- child$read_output()
    if (endsWith(piece, "\n")) return(paste(pieces, collapse = ""))
  }
  NULL
}

# An empty line interrupts the command. A process that does not answer in time is ended.
call_off <- function(child) {
  has_stopped <- FALSE
  on.exit(if (!has_stopped) dismiss())
  send(child, "")
  has_stopped <- !is.null(receive(child, grace_seconds))
}

ask <- function(request) {
  resident <- current_resident()
  line <- as.character(jsonlite::toJSON(request, auto_unbox = TRUE, null = "null"))
  is_waiting <- TRUE
  on.exit(if (is_waiting) call_off(resident$child))
  send(resident$child, line)
  reply <- receive(resident$child)
  is_waiting <- FALSE
  if (startsWith(reply %||% "", "{")) return(jsonlite::parse_json(reply))

  resident$child$wait(1000 * grace_seconds)
  crash <- c(paste("page-cusum ended with status", resident$child$get_exit_status()), readLines(resident$log))
  dismiss()
  check_version(resident$command)
  fail(paste(crash, collapse = "\n"), class = NULL)
}
