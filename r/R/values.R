# What an R value means, whatever its class and the locale.

# The C locale gives bytes above 127 no meaning, so there valid UTF-8 is taken for what it is.
as_utf8 <- function(texts) {
  is_c_locale <- Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")
  unmarked <- is_c_locale & Encoding(texts) == "unknown" & validUTF8(texts)
  if (any(unmarked)) Encoding(texts)[unmarked] <- "UTF-8"
  enc2utf8(texts)
}

# Fifteen digits read best, and seventeen always give the same number back.
as_figures <- function(numbers) {
  if (inherits(numbers, "integer64")) return(integer64_figures(numbers))
  numbers <- as.numeric(numbers)
  short <- sprintf("%.15g", numbers)
  ifelse(as.numeric(short) == numbers, short, sprintf("%.17g", numbers))
}

# Its bits are not those of a double, and only its own package can read them.
load_integer64 <- function(values) {
  if (inherits(values, "integer64") && !requireNamespace("bit64", quietly = TRUE)) {
    fail("Values of class integer64 need the package bit64.")
  }
}

integer64_figures <- function(numbers) {
  load_integer64(numbers)
  as.character(numbers)
}

as_text <- function(values) {
  if (is.numeric(values)) as_figures(values) else as_utf8(as.character(values))
}

# Classes that only describe a number. Any other may change what it means, as a unit does.
plain_classes <- c(
  "numeric", "integer", "double", "integer64", "AsIs", "labelled", "haven_labelled", "haven_labelled_spss",
  "vctrs_vctr", "pillar_num", "pillar_vctr", "ts"
)

#' @return The class that keeps a column from being written as it stands, or `NULL`.
#' @noRd
obstacle_in <- function(column) {
  if (inherits(column, c("Date", "POSIXt", "factor"))) return(NULL)
  if (inherits(column, "difftime")) return("difftime")
  if (is.list(column) || !is.null(dim(column))) return(if (is.list(column)) "list" else "matrix")
  if (is.character(column) || is.logical(column)) return(NULL)
  utils::head(setdiff(class(column), plain_classes), 1)
}

# The words of outcomes that the tool knows.
yes_words <- c("yes", "dlt", "cr", "pr", "complete response", "partial response", "event", "dead", "death", "died")
no_words <- c(
  "no", "no dlt", "sd", "pd", "ne", "stable disease", "progressive disease", "not evaluable", "censored", "alive"
)

# A labelled number, as haven reads from SAS, SPSS and Stata, stays a number, since a study may list it as a code.
# The tool refuses any unlisted code but 0 and 1, which it takes for no and yes. So if their labels say otherwise, the
# labels are written.
with_labels <- function(texts, column) {
  labels <- attr(column, "labels", exact = TRUE)
  if (is.null(names(labels))) return(texts)
  words <- tolower(names(labels))
  would_mislead <- all(texts %in% 0:1) && any(words[labels == 0] %in% yes_words, words[labels == 1] %in% no_words)
  if (!would_mislead) return(texts)
  places <- match(texts, as_text(unname(labels)))
  ifelse(is.na(places), texts, as_utf8(names(labels))[places])
}

#' @return A text for each value, and `NA` for one that is missing.
#' @noRd
cells_of <- function(column, rows) {
  load_integer64(column)
  obstacle <- obstacle_in(column)

  # The tool refuses this by the column's name if it reads the column, and otherwise does not mind.
  if (length(obstacle) > 0) return(rep(sprintf("<%s>", obstacle), rows))
  cells <- rep(NA_character_, rows)
  known <- !is.na(column)
  cells[known] <- if (inherits(column, "POSIXt")) {
    format(column[known], "%Y-%m-%dT%H:%M:%S")
  } else if (inherits(column, "haven_labelled")) {
    with_labels(as_text(as.vector(unclass(column))[known]), column)
  } else {
    as_text(column[known])
  }
  cells
}
