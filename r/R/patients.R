# Handing a data frame of patients to the tool.

#' @param use Runs the tool, given the patients' path and the options that go with it.
#' @noRd
with_patients <- function(patients, use) {
  if (!is.data.frame(patients)) return(use(path.expand(patients), list()))

  # Patients' data are on disk only while the tool reads them.
  path <- scratch_file("patients.csv")
  on.exit(unlink(dirname(path), recursive = TRUE))
  cells <- lapply(patients, csv_cells, rows = nrow(patients))
  header <- paste(csv_text(as_utf8(names(patients))), collapse = ",")
  write_utf8(c(header, do.call(paste, c(unname(cells), sep = ","))), path)
  tryCatch(
    use(path, list(`data-frame` = TRUE)),
    posology_error = function(error) fail(c(error$problems, unwritten_columns(patients)))
  )
}

unwritten_columns <- function(patients) {
  obstacles <- unlist(lapply(patients, obstacle_in))
  sprintf(
    "Column '%s' is of class %s. If it is read, give it as text, dates, or plain numbers in the study's unit.",
    names(obstacles), obstacles
  )
}

receipt_of <- function(said) {
  if (is.null(said$receipt)) return(NULL)
  receipt <- jsonlite::flatten(said$receipt$doses)
  names(receipt) <- chartr(".", "_", names(receipt))
  structure(receipt, codes = codes_in(said$receipt$tables))
}

codes_in <- function(tables) {
  columns <- Filter(function(table) !is.null(table$codes), tables$columns)
  rows <- lapply(columns, function(table) {
    do.call(rbind, Map(function(name, codes) if (NROW(codes) > 0) cbind(column = name, codes), table$name, table$codes))
  })
  codes <- do.call(rbind, rows)
  if (!is.null(codes)) rownames(codes) <- NULL
  codes
}

csv_text <- function(texts) {
  paste0("\"", gsub("\"", "\"\"", texts, fixed = TRUE), "\"", recycle0 = TRUE)
}

csv_cells <- function(column, rows) {
  cells <- cells_of(column, rows)
  is_figure <- is.numeric(column) && !inherits(column, "haven_labelled")
  ifelse(is.na(cells), "", if (is_figure) cells else csv_text(cells))
}
