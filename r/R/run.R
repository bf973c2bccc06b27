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

flags <- c("data-frame", "dry-run", "exact", "proceed", "stop")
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
    # Sys.getenv gives an empty text for a name that is not set.
    if (length(value) == 0 || identical(value, "")) return(NULL)
    check_option(name, value)
    if (isFALSE(value)) return(NULL)
    if (isTRUE(value)) return(paste0("--", name))
    paste0("--", name, "=", as_text(value))
  })
  unlist(words)
}

#' @param statuses The exit codes that are not failures.
#' @param describe Puts one of the tool's problems in words. It is given its `text`, `message`, `file` and `line`.
#' @return The lines of `output`, the `warnings`, their `causes` with no file or line, and the exit `status`.
#' @noRd
run_tool <- function(command, arguments = NULL, options = list(), quiet = TRUE, statuses = 0,
                     describe = function(problem) problem$text) {
  tool <- command_for(check_version(posology_path()))
  output <- tempfile()

  # After the two hyphens, a name that starts with a hyphen is still a name.
  words <- c(tool[-1], "--json-problems", command, as_options(options), "--", as.character(arguments))
  process <- without_columns(processx::process$new(
    tool[[1]], as_arguments(words),
    stdout = output, stderr = "|", encoding = "UTF-8", windows_hide_window = TRUE
  ))
  on.exit({
    stop_gently(process)
    unlink(output)
  })

  said <- follow(process, quiet)
  status <- process$get_exit_status()
  problems <- problems_in(said)
  at_level <- function(level, say = describe) vapply(Filter(function(one) one$level == level, problems), say, "")
  if (length(at_level("error")) > 0) fail(at_level("error"))
  if (!status %in% statuses) fail(c(sprintf("Posology ended with status %s.", status), said))
  list(
    output = readLines(output, encoding = "UTF-8"), warnings = at_level("warning"),
    causes = at_level("warning", function(problem) problem$message), status = status
  )
}

# COLUMNS would wrap what the tool prints.
without_columns <- function(code) {
  width <- Sys.getenv("COLUMNS", unset = NA)
  if (!is.na(width)) on.exit(Sys.setenv(COLUMNS = width))
  Sys.unsetenv("COLUMNS")
  code
}

# Except on Windows, processx puts marked text in the locale's encoding, and the tool always reads UTF-8.
as_arguments <- function(words) {
  words <- as_utf8(words)
  if (.Platform$OS.type != "windows") Encoding(words) <- "unknown"
  words
}

# Progress and notes come as plain lines among the problems.
problems_in <- function(lines) {
  is_json <- vapply(lines, function(line) startsWith(line, "{") && jsonlite::validate(line), TRUE)
  lapply(unname(lines[is_json]), jsonlite::parse_json)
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
  writeLines(as_utf8(lines), connection, useBytes = TRUE)
  invisible(path)
}

# A file of its own folder, so that messages and records show a plain name.
scratch_file <- function(name) {
  folder <- tempfile("posology")
  dir.create(folder, mode = "0700")
  file.path(folder, name)
}
