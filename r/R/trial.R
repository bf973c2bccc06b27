#' Run a real trial
#'
#' A trial lives in one file, its record, to which entries are only ever added. Each function returns where the trial
#' then stands, and gives each alert that is more than a note as a warning. The tool, its web page and R can all work
#' on one record.
#'
#' @param study A [study()], or the path of a study file.
#' @param record The path of the new record, such as `"study.trial"`. Keep it on a local disk.
#' @param design A design's name; by default the first.
#' @param seed For a rehearsal only: the randomisation's seed, which is otherwise drawn at random.
#' @param trial What any of these functions returns, or the path of a record. The record is read afresh each time.
#' @param patients Every patient so far, as for [analyse_patients()].
#' @param as_of The date of the data; by default the latest date in them.
#' @param proceed Take the look now, though places are unfilled or outcomes pending. It needs a `reason`.
#' @param reason Why, for the record.
#' @param patient The identifier of a new patient, as it will appear in the data.
#' @param stratum Their stratum, if the study has strata.
#' @param author Who makes the entry; by default the login name.
#' @param dry_run Show what would follow, and record nothing.
#' @return A list of class `posology_trial`, with the `summary` in words, the `action`, the `level` (or `NA`), the
#'   `patients_to_enrol`, any `backfill_level`, the last look's `reasons` and its `checks` as a data frame, the
#'   `closed_levels` and why in `closures`, the `alerts` and their `alert_ranks`, whether it is `held`, the `changes`
#'   that the entry made, the `receipt` of what was read at each dose, the entry's `hash` for the minutes, and the
#'   `record`.
#'
#'   `assign_dose()` returns a data frame of the patient, level and dose.
#' @seealso [answer_hold()] for what a committee decides, [write_report()] for its report, and [trial_log()] to audit
#'   the record.
#' @examplesIf has_posology()
#' trial <- start_trial(study(c(10, 20, 40), design("boin")), tempfile(fileext = ".trial"))
#' assign_dose(trial, "P1")
#' update_trial(trial, data.frame(patient = c("P1", "P2", "P3"), dose = 10, toxicity = FALSE))
#' @export
start_trial <- function(study, record, design = NULL, seed = NULL, author = NULL) {
  record <- path.expand(record)
  options <- list(design = design, seed = seed, author = author, format = "json")
  standing(run_tool(c("trial", "start"), c(study_file(study), record), options), record)
}

#' @rdname start_trial
#' @export
update_trial <- function(trial, patients, as_of = NULL, proceed = FALSE, reason = NULL, author = NULL,
                         dry_run = FALSE) {
  options <- list(`as-of` = as_of, proceed = proceed)
  with_patients(patients, function(path, own) enter("update", trial, path, c(options, own), reason, author, dry_run))
}

#' @rdname start_trial
#' @export
assign_dose <- function(trial, patient, stratum = NULL, author = NULL) {
  options <- list(stratum = stratum, author = author, format = "json")
  said <- jsonlite::fromJSON(run_tool(c("trial", "assign"), c(record_of(trial), as_id(patient)), options)$output)
  if (isTRUE(said[["repeat"]])) {
    warn_each(sprintf("This is a repeat: %s had already been assigned, so nothing new was drawn.", said$patient))
  }
  warn_each(as.character(said$warnings)[as.character(said$warning_ranks) != "note"])
  data.frame(patient = said$patient, level = said$level, dose = said$dose)
}

#' @rdname start_trial
#' @export
trial_status <- function(trial) {
  standing(run_tool(c("trial", "status"), record_of(trial), list(format = "json")), record_of(trial))
}

#' Record what the committee decides
#'
#' @inheritParams start_trial
#' @param answer `"continue"` lifts the holds in force, and `"close"` closes every dose that they cover.
#' @param close,reopen Levels, counted from 1, to close or to reopen.
#' @param treat,cohort_size The level of one cohort to treat next, and its size.
#' @param select,stop End the trial with this level, or with no dose.
#' @param withdraw Assigned patients who were never treated.
#' @param from,to The identifier that the record has, and the one that the data will have from now on.
#' @param mapping The path of a TOML file whose `patients` table says how exports are to be read from now on.
#' @return Where the trial then stands, as from [start_trial()].
#' @examplesIf has_posology()
#' trial <- start_trial(study(c(10, 20, 40), design("boin")), tempfile(fileext = ".trial"))
#' suppressWarnings(pause_trial(trial, "Drug supply"))
#' @export
answer_hold <- function(trial, answer, reason, author = NULL, dry_run = FALSE) {
  enter("answer", trial, answer, list(), reason, author, dry_run)
}

#' @rdname answer_hold
#' @export
override_trial <- function(trial, reason, close = NULL, reopen = NULL, treat = NULL, cohort_size = NULL, select = NULL,
                           stop = FALSE, withdraw = NULL, author = NULL, dry_run = FALSE) {
  options <- list(
    close = close, reopen = reopen, treat = treat, patients = cohort_size, select = select, stop = stop,
    withdraw = withdraw
  )
  enter("override", trial, NULL, options, reason, author, dry_run)
}

#' @rdname answer_hold
#' @export
amend_trial <- function(trial, study, reason, author = NULL, dry_run = FALSE) {
  enter("amend", trial, study_file(study), list(), reason, author, dry_run)
}

#' @rdname answer_hold
#' @export
rename_patient <- function(trial, from, to, reason, author = NULL, dry_run = FALSE) {
  enter("rename", trial, c(as_id(from), as_id(to)), list(), reason, author, dry_run)
}

#' @rdname answer_hold
#' @export
remap_trial <- function(trial, mapping, reason, author = NULL, dry_run = FALSE) {
  enter("remap", trial, path.expand(mapping), list(), reason, author, dry_run)
}

#' @rdname answer_hold
#' @export
pause_trial <- function(trial, reason, author = NULL) {
  enter("pause", trial, NULL, list(), reason, author, dry_run = FALSE)
}

#' @rdname answer_hold
#' @export
resume_trial <- function(trial, reason, author = NULL) {
  enter("resume", trial, NULL, list(), reason, author, dry_run = FALSE)
}

#' @export
print.posology_trial <- function(x, ...) {
  when <- if (x$dry_run) "If entry %d were recorded:" else "After entry %d:"
  marks <- c(act = "!! Act:", know = "! Know:", note = "Note:")[x$alert_ranks]
  points <- c(sprintf("%s %s", marks, x$alerts), sprintf("- %s", c(x$closures, x$reasons)))
  writeLines(strwrap(c(paste(sprintf(when, x$entry), x$summary), points), exdent = 2))
  if (!is.null(x$receipt)) {
    cat("\nRead from the latest data:\n")
    counts <- x$receipt[c("dose", "patients", "toxicities", "toxicity_pending", "responses", "events")]
    print(counts, row.names = FALSE)
  }
  if (!x$dry_run) cat("\nHash for the minutes:\n", x$hash, "\n", sep = "")
  invisible(x)
}

as_id <- function(patient) {
  if (length(patient) != 1 || is.na(patient)) fail("Give one patient at a time.")
  as_text(patient)
}

record_of <- function(trial) {
  if (inherits(trial, "posology_trial")) return(trial$record)
  if (!is.character(trial) || length(trial) != 1) fail("Give a trial, or the path of its record.")
  path.expand(trial)
}

enter <- function(command, trial, argument, options, reason, author, dry_run) {
  shared <- list(reason = reason, author = author, `dry-run` = dry_run, format = "json")
  result <- run_tool(c("trial", command), c(record_of(trial), argument), c(options, shared))
  standing(result, record_of(trial), dry_run)
}

or_na <- function(value) {
  if (is.null(value)) NA else value
}

standing <- function(result, record, dry_run = FALSE) {
  said <- jsonlite::fromJSON(result$output)
  alerts <- as.character(said$warnings)
  ranks <- as.character(said$warning_ranks)

  # A file's warnings come twice: with its whole path, and among the alerts with its name.
  is_alert <- vapply(result$warnings, function(text) any(endsWith(text, alerts)), TRUE)
  warn_each(c(alerts[ranks != "note"], result$warnings[!is_alert]))
  decision <- said$decision
  trial <- list(
    summary = said$summary, action = decision$action, level = or_na(decision[["level"]]),
    patients_to_enrol = decision$patients_to_enrol, backfill_level = or_na(decision$backfill_level),
    reasons = as.character(said$last_look$decision$reasons), checks = as.data.frame(said$last_look$decision$checks),
    closed_levels = as.integer(said$closed_levels), closures = as.character(said$closures),
    alerts = alerts, alert_ranks = ranks, held = length(said$holds) > 0, changes = as.character(said$changes),
    receipt = receipt_of(said),
    entry = said$entry, hash = if (dry_run) NA else trial_log(record)$hash[[said$entry]], dry_run = dry_run,
    record = normalizePath(record)
  )
  structure(trial, class = "posology_trial")
}
