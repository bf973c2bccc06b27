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
#' @return A data frame of class `posology_analysis`, with a row for each dose: its `level`, `dose` and `patients`, the
#'   `failed_rules`, and whether it is the one `chosen` on these data. Each `_mean` is a posterior mean, with its 95%
#'   interval in `_lower` and `_upper`. Each `_probability` is what a rule compares with its cutoff. The attribute
#'   `receipt` says what was read at each dose; check it against the source.
#' @examplesIf has_posology()
#' synthetic <- data.frame(patient = 1:6, dose = rep(c(10, 20), each = 3), toxicity = c(0, 0, 0, 0, 1, 0))
#' analysis <- analyse_patients(study(c(10, 20, 40), design("crm")), synthetic)
#' analysis
#' plot(analysis)
#' @export
analyse_patients <- function(study, patients, design = NULL, as_of = NULL) {
  options <- list(design = design, `as-of` = as_of, format = "json")
  result <- with_patients(patients, function(path, own) {
    warned(run_tool("analyze", c(study_file(study), path), c(options, own)))
  })
  said <- jsonlite::fromJSON(result$output)
  figures <- Filter(is.atomic, said$doses)
  figures[] <- lapply(figures, as.numeric)
  figures$failed_rules <- vapply(said$doses$failed_rules, paste, "", collapse = ", ")
  figures$chosen <- figures$level %in% said$best_level
  structure(figures, receipt = receipt_of(said), class = c("posology_analysis", "data.frame"))
}

#' @rdname analyse_patients
#' @export
analyze_patients <- analyse_patients

#' @export
print.posology_analysis <- function(x, ...) {
  known <- Filter(function(column) !all(is.na(column)), as.data.frame(x))
  print(known, digits = 3, row.names = FALSE, ...)
  writeLines(sprintf("On these data the design would choose level %d.", x$level[x$chosen]))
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
    usual <- list(ylim = range(0, estimate, upper, na.rm = TRUE), pch = 19, xlab = "Dose", ylab = titles[[name]])
    do.call(graphics::plot, c(list(x$level, estimate, xaxt = "n"), utils::modifyList(usual, list(...))))
    graphics::axis(1, at = x$level, labels = x$dose)
    graphics::segments(x$level, lower, x$level, upper)
  }
  invisible(x)
}
