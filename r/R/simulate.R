#' Simulate or calibrate a study
#'
#' `simulate_study()` runs each design in each scenario, on the same virtual patients. `calibrate_study()` searches one
#' design's settings, as the study's `calibration` says. R's own random numbers play no part.
#'
#' @param study A [study()], or the path of a study file.
#' @param trials Simulated trials for each design and scenario; by default the study's, or 1,000.
#' @param seed The seed of the virtual patients; by default the study's, or 1.
#' @param designs,scenarios The names of those to run; by default all.
#' @param design The name of the design to calibrate; by default the first.
#' @param exact Sum over every path and simulate nothing, for 3+3 and the interval designs.
#' @param threads By default one for each core. It changes no result.
#' @param out The folder for the results. The default goes when R ends. A run that is interrupted resumes if it is
#'   given the same folder again. Any finished results there are replaced.
#' @param quiet Whether to leave out the messages of progress.
#' @return A list of class `posology_results`, with the data frames `summary`, `doses` and `differences`, and the
#'   `folder`. Random scenarios add `random_summary`. A calibration adds `candidates`, `frontier`, and the calibrated
#'   `study`, which is `NULL` if no candidate met the limits.
#' @examplesIf has_posology()
#' plan <- study(
#'   doses = c(10, 20, 40),
#'   designs = list(design("boin"), design("3+3")),
#'   scenarios = scenario("middle", toxicity = c(0.1, 0.3, 0.5))
#' )
#' results <- simulate_study(plan, trials = 500)
#' results
#' plot(results)
#' @export
simulate_study <- function(study, trials = NULL, seed = NULL, designs = NULL, scenarios = NULL, exact = FALSE,
                           threads = NULL, out = tempfile("results"), quiet = !interactive()) {
  options <- list(trials = trials, seed = seed, design = designs, scenario = scenarios, exact = exact)
  run_study("simulate", study, c(options, list(threads = threads)), path.expand(out), quiet)
  read_results(out)
}

#' @rdname simulate_study
#' @export
calibrate_study <- function(study, trials = NULL, seed = NULL, design = NULL, threads = NULL,
                            out = tempfile("calibration"), quiet = !interactive()) {
  options <- list(trials = trials, seed = seed, design = design, threads = threads)
  status <- run_study("calibrate", study, options, path.expand(out), quiet, statuses = c(0, 1))
  results <- read_results(out)
  if (status != 0) {
    warn_each("No candidate meets the limits; see the element 'candidates'.")
    return(results)
  }

  # Its warnings are those of the study that was searched.
  results$study <- suppressWarnings(read_study(file.path(out, "calibrated.toml")), classes = "posology_warning")
  results
}

#' @rdname simulate_study
#' @param folder The folder of an earlier run, from R or from the command line.
#' @export
read_results <- function(folder) {
  if (!file.exists(file.path(folder, "run.json"))) fail(sprintf("'%s' holds no finished run.", folder))
  names <- c("summary", "doses", "differences", "random_summary", "benchmark", "candidates", "frontier")
  paths <- file.path(folder, paste0(chartr("_", "-", names), ".csv"))
  text_columns <- c("design", "scenario", "scenarios", "reference", "level", "optimal")
  tables <- lapply(paths[file.exists(paths)], function(path) {
    read_table(readLines(path, encoding = "UTF-8"), text_columns)
  })
  names(tables) <- names[file.exists(paths)]
  structure(c(tables, list(folder = normalizePath(folder))), class = "posology_results")
}

#' @export
print.posology_results <- function(x, ...) {
  columns <- c(
    "design", "scenario", "scenarios", "scored_on", "correct_percent", "correct_se", "mean_patients",
    "overdosed_patients"
  )
  if (!is.null(x$candidates)) writeLines(strwrap(winner_in_words(x$candidates), exdent = 2))
  is_random <- !is.null(x$random_summary) & grepl("^random [0-9]+$", x$summary$scenario)
  for (table in list(x$summary[!is_random, ], x$random_summary)) {
    if (NROW(table) > 0) print(table[intersect(columns, names(table))], digits = 3, row.names = FALSE, ...)
  }
  cat("Data frames:", paste(names(Filter(is.data.frame, x)), collapse = ", "), "\n")
  invisible(x)
}

# The searched settings are the columns between a candidate's number and its trials.
winner_in_words <- function(candidates) {
  winner <- candidates[candidates$winner == 1, ]
  if (nrow(winner) == 0) return("No candidate meets the limits.")
  if (winner$candidate == 0) return("No candidate within the limits beat the starting design.")
  settings <- winner[seq(2, match("trials", names(winner)) - 1)]
  sprintf("The winner has %s.", paste(names(settings), "=", unlist(settings), collapse = ", "))
}

#' Plot the selections at each dose
#'
#' @param x What [simulate_study()] returns.
#' @param scenarios The names of the scenarios to show, a panel each; by default the first six.
#' @param ... Passed to [graphics::barplot()].
#' @return `x`, invisibly.
#' @export
plot.posology_results <- function(x, scenarios = utils::head(unique(x$doses$scenario), 6), ...) {
  unknown <- setdiff(scenarios, x$doses$scenario)
  if (length(unknown) > 0) fail(sprintf("There is no scenario '%s' in these results.", unknown))
  designs <- unique(x$doses$design)
  old <- graphics::par(mfrow = rev(grDevices::n2mfrow(length(scenarios))))
  on.exit(graphics::par(old))
  for (name in scenarios) {
    rows <- x$doses[x$doses$scenario == name, ]
    percent <- tapply(rows$selected_percent, list(rows$design, rows$level), sum)
    usual <- list(
      beside = TRUE, col = grDevices::hcl.colors(length(designs), "Dark 3"), border = NA, ylim = c(0, 100),
      main = name, sub = right_choice(x$summary, name), xlab = "Dose level", ylab = "Selected (%)",
      legend.text = name == scenarios[[1]], args.legend = list(x = "topleft", bty = "n")
    )
    heights <- percent[designs, unique(rows$level), drop = FALSE]
    do.call(graphics::barplot, c(list(heights), utils::modifyList(usual, list(...))))
  }
  invisible(x)
}

right_choice <- function(summary, scenario) {
  first <- summary[match(scenario, summary$scenario), ]
  sprintf("Right for %s: %s", first$design, if (nzchar(first$optimal)) first$optimal else "none")
}

#' Write a report
#'
#' @param x Results, for the protocol's report; a trial, for the committee's; or the path of either.
#' @param out The folder to write in.
#' @param trials For the bias and the curve of sample size, the most trials of each design to simulate again.
#' @return The paths of the HTML and Word files, invisibly.
#' @examplesIf has_posology()
#' plan <- study(c(10, 20), design("3+3"), scenario("safe", toxicity = c(0.05, 0.2)))
#' write_report(simulate_study(plan, exact = TRUE), tempdir())
#' @export
write_report <- function(x, out, trials = NULL) {
  if (inherits(x, "posology_study")) fail("A report needs results; give it what simulate_study() returns.")
  source <- if (inherits(x, "posology_results")) x$folder else record_of(x)
  run_tool("report", source, list(out = path.expand(out), trials = trials))
  stem <- if (dir.exists(source)) {
    "report"
  } else {
    paste0(tools::file_path_sans_ext(basename(source)), "-report-", nrow(trial_log(source)))
  }
  invisible(c(html = file.path(out, paste0(stem, ".html")), word = file.path(out, paste0(stem, ".docx"))))
}

# A study's own warnings were given when it was built, and are not given again.
run_study <- function(command, study, options, out, quiet, statuses = 0) {
  result <- run_tool(command, study_file(study), c(options, list(out = out)), quiet, statuses)
  known <- if (inherits(study, "posology_study")) attr(study, "causes")
  warn_each(result$warnings[!result$causes %in% known])
  result$status
}
