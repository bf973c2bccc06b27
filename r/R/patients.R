# Handing a data frame of patients to the tool.

# Patients' data are on disk only while the tool reads them.
with_patients <- function(patients, use) {
  if (!is.data.frame(patients)) return(use(path.expand(patients)))
  path <- scratch_file("patients.csv")
  on.exit(unlink(dirname(path), recursive = TRUE))
  cells <- Map(csv_cells, patients, names(patients))
  lines <- c(paste(csv_text(names(patients)), collapse = ","), do.call(paste, c(unname(cells), sep = ",")))
  write_utf8(lines, path)
  reworded(use(path), function(texts) by_row(texts, lines))
}

# The tool speaks of the lines of a file that the user never saw. A row with a line break in it takes several.
by_row <- function(texts, lines) {
  last_lines <- cumsum(lengths(strsplit(paste0(lines, "."), "\r\n|\r|\n")))
  row_of <- function(line) findInterval(as.numeric(line) - 1, last_lines)
  in_rows <- function(phrase) {
    numbers <- gregexpr("[0-9]+", phrase)
    regmatches(phrase, numbers) <- lapply(regmatches(phrase, numbers), row_of)
    sub("line", "row", phrase)
  }
  file <- "^(.*[/\\\\])?patients[.]csv"
  own <- texts[grepl(file, texts)]
  own <- sub(paste0(file, "(, line 1(?=:))?"), "The patients", own, perl = TRUE)
  places <- gregexpr("(?<=, |: |on )lines? [0-9]+((, | and )[0-9]+)*", own, perl = TRUE)
  regmatches(own, places) <- lapply(regmatches(own, places), in_rows)
  replace(texts, grepl(file, texts), own)
}

receipt_of <- function(said) {
  if (is.null(said$receipt)) return(NULL)
  receipt <- jsonlite::flatten(said$receipt$doses)
  names(receipt) <- chartr(".", "_", names(receipt))
  receipt
}

csv_text <- function(texts) {
  paste0("\"", gsub("\"", "\"\"", texts, fixed = TRUE), "\"", recycle0 = TRUE)
}

csv_cells <- function(column, name) {
  # Each of these would lose its unit or its time zone on the way.
  if (inherits(column, "difftime")) {
    fail(sprintf("Column '%s' is a difftime; give it as numbers in the study's time unit.", name))
  }
  if (inherits(column, "POSIXt")) fail(sprintf("Column '%s' has times of day; give it as a Date.", name))
  if (is.list(column) || !is.null(dim(column))) fail(sprintf("Column '%s' must have one value in each row.", name))

  cells <- character(length(column))
  known <- !is.na(column)
  cells[known] <- if (is.numeric(column)) as_figures(column[known]) else csv_text(as.character(column[known]))
  cells
}
