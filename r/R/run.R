# Running the tool, and turning what it says into R conditions.

fail <- function(problems) {
  text <- paste(problems, collapse = "\n")
  stop(errorCondition(text, problems = problems, class = "posology_error"))
}

warn_each <- function(texts) {
  for (text in texts) warning(warningCondition(text, class = "posology_warning"))
}

warned <- function(result) {
  warn_each(result$warnings)
  result
}

inform <- function(text) {
  condition <- simpleMessage(paste0(text, "\n"))
  class(condition) <- c("posology_message", class(condition))
  message(condition)
}

# Runs the code with the tool's errors and warnings put in R's terms.
reworded <- function(code, reword) {
  withCallingHandlers(
    code,
    posology_error = function(error) fail(reword(error$problems)),
    posology_warning = function(warning) {
      warn_each(reword(conditionMessage(warning)))
      invokeRestart("muffleWarning")
    }
  )
}

flags <- c("dry-run", "exact", "proceed", "stop")
counts <- c("close", "patients", "reopen", "seed", "select", "threads", "treat", "trials")

check_option <- function(name, value) {
  argument <- if (name == "patients") "cohort_size" else chartr("-", "_", name)
  if (anyNA(value)) fail(sprintf("'%s' cannot be NA.", argument))
  if (name %in% flags && !isTRUE(value) && !isFALSE(value)) fail(sprintf("'%s' must be TRUE or FALSE.", argument))
  is_whole <- is.numeric(value) && all(value == round(value))
  if (name %in% counts && !is_whole) fail(sprintf("'%s' must be a whole number.", argument))
}

# TRUE is a bare flag. NULL and FALSE are left out. A vector repeats its option.
as_options <- function(options) {
  words <- lapply(names(options), function(name) {
    value <- options[[name]]
    if (length(value) == 0) return(NULL)
    check_option(name, value)
    if (isFALSE(value)) return(NULL)
    if (isTRUE(value)) return(paste0("--", name))
    paste0("--", name, "=", if (is.numeric(value)) as_figures(value) else as.character(value))
  })
  unlist(words)
}

#' @param statuses The exit codes that are not failures.
#' @return The lines of `output`, the `warnings`, and the exit `status`.
#' @noRd
run_tool <- function(command, arguments = NULL, options = list(), quiet = TRUE, statuses = 0) {
  tool <- command_for(check_version(posology_path()))
  output <- tempfile()

  # After the two hyphens, a name that starts with a hyphen is still a name. COLUMNS would wrap the messages.
  words <- enc2utf8(c(tool[-1], command, as_options(options), "--", as.character(arguments)))
  variables <- Sys.getenv()
  process <- processx::process$new(
    tool[[1]], words,
    stdout = output, stderr = "|", env = variables[names(variables) != "COLUMNS"], encoding = "UTF-8",
    windows_hide_window = TRUE
  )
  on.exit({
    stop_gently(process)
    unlink(output)
  })

  said <- follow(process, quiet)
  status <- process$get_exit_status()
  problems <- with_prefix(said, "error: ")
  if (length(problems) > 0) fail(problems)
  if (!status %in% statuses) fail(c(sprintf("Posology ended with status %s.", status), said))
  list(output = readLines(output, encoding = "UTF-8"), warnings = with_prefix(said, "warning: "), status = status)
}

# Short waits let R notice an interruption.
follow <- function(process, quiet) {
  said <- character()
  while (process$is_incomplete_error()) {
    process$poll_io(200)
    lines <- sub("\r$", "", process$read_error_lines())
    if (!quiet) for (line in grep("^(Simulating|Resuming) ", lines, value = TRUE)) inform(line)
    said <- c(said, lines)
  }
  process$wait()
  said
}

# An interrupted run saves its checkpoint before it ends.
stop_gently <- function(process) {
  if (!process$is_alive()) return(invisible())
  process$interrupt()
  process$wait(10000)
  process$kill()
}

with_prefix <- function(lines, prefix) {
  substring(lines[startsWith(lines, prefix)], nchar(prefix) + 1)
}

# Names stay text even if they look like numbers, and lose the apostrophe that guards them in a spreadsheet.
read_table <- function(lines, text_columns = character()) {
  cells <- utils::read.csv(text = lines, colClasses = "character", na.strings = character(), check.names = FALSE)
  for (name in names(cells)) {
    cells[[name]] <- if (name %in% text_columns) {
      sub("^'(?=[=+@-])", "", cells[[name]], perl = TRUE)
    } else {
      utils::type.convert(cells[[name]], as.is = TRUE, na.strings = "")
    }
  }
  cells
}

write_utf8 <- function(lines, path) {
  connection <- file(path, open = "wb")
  on.exit(close(connection))
  writeLines(enc2utf8(lines), connection, useBytes = TRUE)
  invisible(path)
}

# A file of its own folder, so that messages and records show a plain name.
scratch_file <- function(name) {
  folder <- tempfile("posology")
  dir.create(folder, mode = "0700")
  file.path(folder, name)
}
