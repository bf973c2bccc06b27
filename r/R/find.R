oldest_tool <- "1.1.0"

# Tools whose version has been checked in this R session.
checked_tools <- new.env()

#' Find or install the Posology tool
#'
#' `posology_path()` looks at the environment variable `POSOLOGY_PATH`, then where `install_posology()` puts the tool,
#' and then on the `PATH`. `POSOLOGY_PATH` may name the program or its folder.
#'
#' @param archive A download for this system, such as `posology-win-x64.zip`, or the folder that it unpacks to.
#' @param dir Where to install it. If it is not the default, set `POSOLOGY_PATH` to the path that is returned.
#' @return `posology_path()` and `install_posology()` return the program's path, `posology_version()` its version, and
#'   `has_posology()` whether it can be found.
#' @examples
#' if (has_posology()) posology_version()
#' @export
posology_path <- function() {
  stated <- Sys.getenv("POSOLOGY_PATH")
  if (nzchar(stated)) {
    path <- if (dir.exists(stated)) file.path(stated, program_name()) else stated
    if (!file.exists(path)) fail(sprintf("POSOLOGY_PATH is '%s', but the tool is not there.", stated))
    return(normalizePath(path))
  }

  candidates <- c(file.path(tools::R_user_dir("posology"), "tool", program_name()), Sys.which("posology"))
  found <- candidates[file.exists(candidates)]
  if (length(found) == 0) {
    fail("The Posology tool was not found. Give its download to install_posology(), or set POSOLOGY_PATH.")
  }
  normalizePath(found[[1]])
}

#' @rdname posology_path
#' @export
has_posology <- function() {
  tryCatch(nzchar(posology_path()), posology_error = function(error) FALSE)
}

#' @rdname posology_path
#' @export
posology_version <- function() {
  version_of(posology_path())
}

#' @rdname posology_path
#' @export
install_posology <- function(archive, dir = tools::R_user_dir("posology")) {
  if (!file.exists(archive)) fail(sprintf("There is no file '%s'.", archive))
  dir.create(dir, recursive = TRUE, showWarnings = FALSE)
  unpacked <- tempfile("unpacked", tmpdir = dir)
  on.exit(unlink(unpacked, recursive = TRUE))
  if (dir.exists(archive)) {
    dir.create(unpacked)
    is_download <- file.exists(file.path(archive, program_name()))
    if (is_download) file.copy(normalizePath(archive), unpacked, recursive = TRUE)
  } else if (grepl("[.]zip$", archive, ignore.case = TRUE)) {
    utils::unzip(archive, exdir = unpacked)
  } else {
    utils::untar(archive, exdir = unpacked)
  }

  files <- list.files(unpacked, recursive = TRUE, full.names = TRUE)
  program <- files[basename(files) == program_name()]
  if (length(program) != 1) fail(sprintf("'%s' is not a download of Posology for this system.", archive))

  # An earlier installation goes only once the new one is known to run.
  Sys.chmod(program, "755")
  check_version(program)
  target <- file.path(dir, "tool")
  unlink(target, recursive = TRUE)
  if (!file.rename(dirname(program), target)) fail(sprintf("'%s' is in use; close Posology and try again.", target))
  invisible(normalizePath(file.path(target, program_name())))
}

program_name <- function() {
  if (.Platform$OS.type == "windows") "posology.exe" else "posology"
}

# A build from source is a library, which .NET runs.
command_for <- function(path) {
  if (endsWith(path, ".dll")) c("dotnet", path) else path
}

version_of <- function(path) {
  command <- command_for(path)
  said <- tryCatch(processx::run(command[[1]], c(command[-1], "--version"))$stdout, error = function(error) "")
  number <- regmatches(said, regexpr("^[0-9]+[.][0-9]+[.][0-9]+", said))
  if (length(number) == 0) fail(sprintf("'%s' does not run as Posology on this system.", path))
  numeric_version(number)
}

check_version <- function(path) {
  if (is.null(checked_tools[[path]])) {
    version <- version_of(path)
    if (version < oldest_tool) {
      fail(sprintf("'%s' is Posology %s, and this package needs %s or later.", path, version, oldest_tool))
    }
    checked_tools[[path]] <- version
  }
  path
}
