# Values as the cells of a CSV file, and back.

# What the command would trim, split at, or take for a missing value or a formula is percent-encoded.
awkward <- paste0(
  "(*UCP)[%\"=\\x01-\\x1f\\x7f]|[^\\S ]| (?= |$)|^\\W",
  "|^(?=(?i)(n[/.]?a\\.?|nan|null|none|nil|missing|inf|infinity)$)."
)

escape <- function(texts) {
  texts <- as.character(texts)
  # Outside a UTF-8 locale, text read from a file often is UTF-8 with no mark to say so.
  Encoding(texts[Encoding(texts) == "unknown" & validUTF8(texts)]) <- "UTF-8"
  texts <- enc2utf8(texts)
  # There, only ASCII reaches the command whole.
  pattern <- if (l10n_info()$`UTF-8`) awkward else paste0(awkward, "|[^\\x01-\\x7f]")
  distinct <- escaped <- unique(grep(pattern, texts, perl = TRUE, value = TRUE))
  found <- gregexpr(pattern, escaped, perl = TRUE)
  encode <- function(character) paste0("%", toupper(charToRaw(character)), collapse = "")
  regmatches(escaped, found) <- lapply(regmatches(escaped, found), vapply, encode, "")
  ifelse(texts %in% distinct, escaped[match(texts, distinct)], texts)
}

# Commas would split a flag's list.
escape_name <- function(names) gsub(",", "%2C", escape(names), fixed = TRUE)

# Undoes both, throughout a JSON value.
unescape <- function(value) {
  if (is.list(value)) return(stats::setNames(lapply(value, unescape), unescape(names(value))))
  if (!is.character(value)) return(value)
  coded <- grepl("%[0-9A-F]{2}", value)
  distinct <- unique(value[coded])
  decoded <- vapply(gsub("%(?![0-9A-F]{2})", "%25", distinct, perl = TRUE), utils::URLdecode, "")
  Encoding(decoded) <- "UTF-8"
  replace(value, coded, decoded[match(value[coded], distinct)])
}

is_dated <- function(x) inherits(x, c("Date", "POSIXt", "yearmon", "yearqtr"))

zone_of <- function(times) c(attr(times, "tzone"), "")[1]

are_days <- function(times) all(format(times, "%H%M%OS3") == "000000.000", na.rm = TRUE)

# Days keep their local date. Other times go as UTC, where no hour comes twice.
spell_times <- function(times, days = are_days(times)) {
  if (days) return(format(times, "%Y-%m-%d"))
  micro <- round(as.double(times) * 1e6)
  paste0(format(.POSIXct(micro %/% 1e6, "UTC"), "%Y-%m-%dT%H:%M:%S"), sprintf(".%06.0f", micro %% 1e6))
}

# The times of a ts: months and quarters where they are those of a calendar, else numbers.
spell_cycle <- function(times, frequency) {
  count <- round(times * frequency)
  on_calendar <- all(abs(count - times * frequency) < 1e-4 & times >= 1000 & times < 10000, na.rm = TRUE)
  if (on_calendar && frequency %in% c(4, 12)) {
    spelling <- if (frequency == 4) "%.0f-Q%.0f" else "%.0f-%02.0f"
    return(sprintf(spelling, count %/% frequency, count %% frequency + 1))
  }
  digits(round(times, 3 + max(0, ceiling(log10(frequency)))))
}

# A column as text that loses nothing.
spell <- function(x, brief = TRUE) {
  texts <- switch(
    c(intersect(class(x), c("yearmon", "yearqtr", "POSIXt", "Date", "integer64", "difftime")), mode(unclass(x)))[1],
    yearmon = spell_cycle(unclass(x), 12),
    yearqtr = spell_cycle(unclass(x), 4),
    POSIXt = spell_times(as.POSIXct(x)),
    Date = format(x, "%Y-%m-%d"),
    integer64 = as.character(x),
    difftime = , logical = , numeric = if (is.factor(x)) escape(x) else digits(unclass(x), brief),
    escape(x)
  )
  replace(texts, is.na(x), "NA")
}

write_columns <- function(columns, path, labels) {
  cells <- Map(spell, columns, brief = names(columns) %in% labels)
  quoted <- lapply(unname(cells), function(texts) {
    ifelse(grepl(",", texts, fixed = TRUE) | !nzchar(texts), paste0("\"", texts, "\""), texts)
  })
  lines <- c(paste(names(columns), collapse = ","), do.call(paste, c(quoted, sep = ",")))
  writeLines(enc2utf8(lines), path, useBytes = TRUE)
}
