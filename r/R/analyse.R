#' Analyse a set of patients
#'
#' Fits a design's models and applies its rules to every dose. It does not know which doses a trial has closed, so take
#' a trial's decisions from [update_trial()].
#'
#' @param study A [study()], or the path of a study file.
#' @param patients A data frame with a row for each patient, or the path of an export. The usual columns are
#'   `patient`, `dose`, `biomarker`, `toxicity`, `response`, `time` and `event`. `NA` is pending, and `"NE"` never to
#'   come. Dates are given as `Date`s.
#' @param design A design's name; by default the first.
#' @param as_of The date of the data; by default the latest date in them.
#' @return A data frame of class `posology_analysis`, with a row for each dose.
#' @examplesIf has_posology()
#' synthetic <- data.frame(patient = 1:6, dose = rep(c(10, 20), each = 3), toxicity = c(0, 0, 0, 0, 1, 0))
#' analysis <- analyse_patients(study(c(10, 20, 40), design("crm")), synthetic)
#' analysis
#' plot(analysis)
#' @export
analyse_patients <- function(study, patients, design = NULL, as_of = NULL) {
  options <- list(design = design, `as-of` = as_of, format = "csv")
  result <- with_patients(patients, function(path) run_tool("analyze", c(study_file(study), path), options))
  warn_each(result$warnings)
  doses <- read_table(result$output)
  class(doses) <- c("posology_analysis", class(doses))
  doses
}

#' @rdname analyse_patients
#' @export
analyze_patients <- analyse_patients

#' @export
print.posology_analysis <- function(x, ...) {
  known <- Filter(function(column) !all(is.na(column)), as.data.frame(x))
  print(known, digits = 3, row.names = FALSE, ...)
  invisible(x)
}

#' @rdname analyse_patients
#' @param x An analysis. Its estimates are plotted by dose, with their 95% intervals.
#' @param ... Passed to [graphics::plot()].
#' @export
plot.posology_analysis <- function(x, ...) {
  titles <- c(toxicity = "Toxicity rate", response = "Response rate", rmst = "RMST")
  shown <- Filter(function(name) !all(is.na(x[[paste0(name, "_mean")]])), names(titles))
  old <- graphics::par(mfrow = c(1, max(1, length(shown))))
  on.exit(graphics::par(old))
  for (name in shown) {
    estimate <- x[[paste0(name, "_mean")]]
    lower <- x[[paste0(name, "_lower")]]
    upper <- x[[paste0(name, "_upper")]]
    graphics::plot(
      x$level, estimate,
      ylim = range(0, estimate, upper, na.rm = TRUE), pch = 19, xaxt = "n", xlab = "Dose", ylab = titles[[name]], ...
    )
    graphics::axis(1, at = x$level, labels = x$dose)
    graphics::segments(x$level, lower, x$level, upper)
  }
  invisible(x)
}

# Patients' data are on disk only while the tool reads them.
with_patients <- function(patients, use) {
  if (!is.data.frame(patients)) return(use(path.expand(patients)))
  path <- scratch_file("patients.csv")
  on.exit(unlink(dirname(path), recursive = TRUE))
  cells <- Map(csv_cells, patients, names(patients))
  write_utf8(c(paste(csv_text(names(patients)), collapse = ","), do.call(paste, c(unname(cells), sep = ","))), path)
  use(path)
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
