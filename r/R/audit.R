#' List, check and copy a trial's record
#'
#' @inheritParams start_trial
#' @param hash A hash from the minutes, or its first 12 characters, which some entry must have.
#' @param copy The backup's file: a new one, or an earlier backup of this record.
#' @param out A folder for every study and snapshot as it was handed in, and the log.
#' @return `trial_log()` returns a data frame of the entries. The others return a sentence that says what was found or
#'   written. A record that fails its check is an error.
#' @examplesIf has_posology()
#' trial <- start_trial(study(c(10, 20, 40), design("boin")), tempfile(fileext = ".trial"))
#' trial_log(trial)
#' verify_trial(trial, trial$hash)
#' @export
trial_log <- function(trial) {
  entries <- jsonlite::fromJSON(run_tool(c("trial", "log"), record_of(trial), list(format = "json"))$output)
  if (!is.data.frame(entries)) entries <- entries$entries
  data.frame(
    entries[c("number", "time", "author")],
    kind = entries$request$kind, reason = or_na(entries$request$reason), hash = entries$hash
  )
}

#' @rdname trial_log
#' @export
verify_trial <- function(trial, hash = NULL) {
  run_tool(c("trial", "verify"), record_of(trial), list(hash = hash))$output
}

#' @rdname trial_log
#' @export
backup_trial <- function(trial, copy) {
  run_tool(c("trial", "backup"), c(record_of(trial), path.expand(copy)))$output
}

#' @rdname trial_log
#' @export
export_trial <- function(trial, out) {
  run_tool(c("trial", "export"), c(record_of(trial), path.expand(out)))$output
}
