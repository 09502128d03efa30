# Values as the cells of a CSV file, and back.

# What the command would trim, split at, or take for a missing value or a formula is percent-encoded.
awkward <- paste0(
  "(*UCP)[%\"=\\x01-\\x1f\\x7f]|[^\\S ]| (?= |$)|^\\W",
  "|^(?=(?i)(n[/.]?a\\.?|nan|null|none|nil|missing|inf|infinity)$)."
)

as_utf8 <- function(texts) {
  # Outside a UTF-8 locale, text read from a file often is UTF-8 with no mark to say so.
  Encoding(texts[Encoding(texts) == "unknown" & validUTF8(texts)]) <- "UTF-8"
  enc2utf8(texts)
}

escape <- function(texts) {
  texts <- as_utf8(as.character(texts))
  # Outside a UTF-8 locale, only ASCII is sure to come back whole.
  pattern <- if (l10n_info()$`UTF-8`) awkward else paste0(awkward, "|[^\\x01-\\x7f]")
  distinct <- escaped <- unique(grep(pattern, texts, perl = TRUE, value = TRUE))
  if (length(distinct) == 0) return(texts)
  found <- gregexpr(pattern, escaped, perl = TRUE)
  encode <- function(character) paste0("%", toupper(charToRaw(character)), collapse = "")
  regmatches(escaped, found) <- lapply(regmatches(escaped, found), vapply, encode, "")
  ifelse(texts %in% distinct, escaped[match(texts, distinct)], texts)
}

# Commas would split a flag's list.
escape_name <- function(names) gsub(",", "%2C", escape(names), fixed = TRUE)

# Undoes both.
unescape <- function(value) {
  coded <- grepl("%[0-9A-F]{2}", value)
  if (!any(coded)) return(value)
  distinct <- unique(value[coded])
  decoded <- vapply(gsub("%(?![0-9A-F]{2})", "%25", distinct, perl = TRUE), utils::URLdecode, "")
  Encoding(decoded) <- "UTF-8"
  replace(value, coded, decoded[match(value[coded], distinct)])
}

# bit64 keeps its integers in the bits of doubles, which model.matrix() and as.vector() take for tiny numbers.
# Unless `exact` is off, those that a double cannot hold stay as they are: they name things.
without_integer64 <- function(x, exact = TRUE) {
  if (!inherits(x, "integer64")) return(x)
  if (!requireNamespace("bit64", quietly = TRUE)) fail("an integer64 column needs the package bit64")
  values <- suppressWarnings(as.double(x))
  if (exact && any(abs(values) >= 2^53, na.rm = TRUE)) return(x)
  kept <- intersect(names(attributes(x)), c("dim", "dimnames", "names"))
  attributes(values) <- attributes(x)[kept]
  values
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
