#' Build a study
#'
#' A study has doses, limits, designs and scenarios. Its settings have the names that the manual's page on the study
#' file gives them, with a named list for each table. The tool checks it at once.
#'
#' @param doses The dose amounts, lowest first.
#' @param designs One [design()] or a list of them. The first is the default for analyses and trials.
#' @param scenarios One [scenario()], a list of them, or a data frame with a row for each scenario and dose. That has
#'   the columns `scenario` and `dose`, and any of `toxicity`, `response`, `biomarker_mean`, `median`, `surviving` and
#'   `rmst`. Any other column is a setting of the scenario, and must be the same in all its rows.
#' @param ... Other settings, such as `limits = list(max_toxicity = 0.25)`. Write `I(x)` to force a list of one.
#' @return An object of class `posology_study`. Every function that takes one also takes the path of a study file.
#'   It cannot be changed in place: build another, or edit what [write_study()] writes.
#' @examplesIf has_posology()
#' study(
#'   doses = c(10, 20, 40),
#'   designs = design("boin", cohorts = 8),
#'   scenarios = scenario("middle", toxicity = c(0.1, 0.3, 0.5))
#' )
#' @export
study <- function(doses, designs = list(), scenarios = list(), ...) {
  if (is.data.frame(scenarios)) scenarios <- scenarios_from(scenarios, doses)
  settings <- list(format = 1, doses = I(doses), ...)
  if (any(vapply(settings, inherits, TRUE, c("posology_design", "posology_scenario")))) {
    fail("Give several designs or scenarios in one list, as in designs = list(design(), design(\"boin\")).")
  }
  if (!is.null(names(settings[["sweep"]]))) settings$sweep <- list(settings$sweep)
  text <- c(
    toml_pairs(settings),
    toml_tables("design", list_of(designs, "posology_design")),
    toml_tables("scenario", list_of(scenarios, "posology_scenario"))
  )
  checked_study(text)
}

#' Describe a design or a scenario
#'
#' @param kind Such as `"demo"`, `"focus"`, `"boin"` or `"3+3"`.
#' @param name The name that results show.
#' @param ... A design's settings, such as `rules = "robust"`. For a scenario, a vector with a figure for each dose
#'   under each of `toxicity`, `response`, `biomarker_mean`, and one of `median`, `surviving` and `rmst`.
#' @return A part of a [study()].
#' @examples
#' design("demo", name = "DEMO", rules = "robust", stage3 = list(per_dose = 20))
#' scenario("rising", toxicity = c(0.05, 0.1, 0.2), response = c(0.1, 0.3, 0.5), median = c(3, 5, 8))
#' @export
design <- function(kind = "demo", ..., name = kind) {
  structure(list(name = name, kind = kind, ...), class = "posology_design")
}

#' @rdname design
#' @export
scenario <- function(name, ...) {
  structure(list(name = as.character(name), ...), class = "posology_scenario")
}

#' Read, write or look at a study
#'
#' @param path A study file.
#' @param study A [study()], or the path of a study file.
#' @param design A design's name; by default the first.
#' @return `read_study()` returns the study, and `write_study()` the path. `decision_table()` returns stage 1's first
#'   table for clinicians, as a data frame.
#' @examplesIf has_posology()
#' boin <- study(c(10, 20, 40), design("boin"))
#' decision_table(boin)
#' read_study(write_study(boin, tempfile(fileext = ".toml")))
#' @export
read_study <- function(path) {
  result <- warned(run_tool("check", path.expand(path)))
  text <- readLines(path, encoding = "UTF-8", warn = FALSE)
  if (!all(validUTF8(text))) fail(sprintf("'%s' is not in UTF-8; save it as that.", path))
  new_study(text, result)
}

#' @rdname read_study
#' @export
write_study <- function(study, path) {
  write_utf8(as_study(study)$text, path)
}

#' @rdname read_study
#' @export
decision_table <- function(study, design = NULL) {
  lines <- run_tool("boundaries", study_file(study), list(design = design, format = "csv"))$output
  first_blank <- match("", lines, nomatch = length(lines) + 1)
  read_table(lines[seq_len(first_blank - 1)])
}

#' @export
print.posology_study <- function(x, ...) {
  writeLines(x$description)
  invisible(x)
}

# A study is its text, so a change to any other part would be lost without a word.
#' @export
`[[<-.posology_study` <- function(x, i, value) {
  fail("A study cannot be changed in place. Call study() again, or edit the file that write_study() writes.")
}

#' @export
`$<-.posology_study` <- `[[<-.posology_study` # nolint: object_name_linter.

#' @export
`[<-.posology_study` <- `[[<-.posology_study`

checked_study <- function(text) {
  path <- write_utf8(text, scratch_file("study.toml"))
  result <- warned(run_tool("check", path, describe = function(problem) by_part(problem, text)))
  new_study(text, result)
}

# The tool speaks of the lines of a file that the user never saw. Each part's name is on the line after its heading.
by_part <- function(problem, study_text) {
  if (problem$line == 0) return(problem$text)
  headings <- which(study_text %in% c("[[design]]", "[[scenario]]"))
  kinds <- ifelse(study_text[headings] == "[[design]]", "Design", "Scenario")
  owners <- c("", sprintf("%s %s, ", kinds, sub("^name = ", "", study_text[headings + 1])))
  paste0(owners[findInterval(problem$line, headings) + 1], problem$message)
}

new_study <- function(text, check) {
  description <- sub("^.* is valid: ", "A study of ", check$output)
  parts <- list(text = text, description = description, warnings = check$warnings)
  structure(parts, causes = check$causes, class = "posology_study")
}

as_study <- function(study) {
  if (inherits(study, "posology_study")) study else read_study(study)
}

study_file <- function(study) {
  if (inherits(study, "posology_study")) return(write_utf8(study$text, scratch_file("study.toml")))
  if (!is.character(study) || length(study) != 1) fail("Give a study, or the path of a study file.")
  path.expand(study)
}

list_of <- function(parts, class) {
  if (inherits(parts, class)) return(list(parts))
  maker <- sub("posology_", "", class)
  if (!is.list(parts) || !all(vapply(parts, inherits, TRUE, class))) {
    fail(sprintf("Make each %s with %s().", maker, maker))
  }
  unname(parts)
}

by_dose_columns <- c(
  "biomarker_mean", "toxicity", "response", "median", "surviving", "rmst", "weibull_rate", "stable_disease"
)

# Rows are matched to doses by their amounts, and never by their order.
scenarios_from <- function(rows, doses) {
  if (!all(c("scenario", "dose") %in% names(rows))) fail("The scenarios need the columns 'scenario' and 'dose'.")
  if (anyNA(rows$scenario)) fail("Every row of the scenarios needs a scenario's name.")
  lapply(unique(as.character(rows$scenario)), function(name) {
    own <- rows[rows$scenario == name, , drop = FALSE]
    places <- match(as.character(doses), as.character(own$dose))
    if (anyNA(places) || nrow(own) != length(doses)) {
      fail(sprintf("Scenario '%s' needs one row for each of the study's doses.", name))
    }

    columns <- as.list(own[places, setdiff(names(own), c("scenario", "dose")), drop = FALSE])
    given <- Filter(function(column) !all(is.na(column)), columns)
    for (key in setdiff(names(given), by_dose_columns)) {
      given[[key]] <- unique(given[[key]])
      if (length(given[[key]]) > 1) {
        allowed <- paste(by_dose_columns, collapse = ", ")
        fail(sprintf("'%s' differs by dose in scenario '%s', and only these columns may: %s.", key, name, allowed))
      }
    }
    do.call(scenario, c(list(name), given))
  })
}
