needs_tool <- function() {
  skip_if_not(has_posology(), "The Posology tool is not installed.")
}

# The tool, called without the package.
tool_output <- function(...) {
  command <- command_for(posology_path())
  processx::run(command[[1]], c(command[-1], ...))$stdout
}

boin_study <- function(...) {
  study(c(10, 20, 40), design("boin"), scenario("middle", toxicity = c(0.1, 0.3, 0.5)), ...)
}

quietly <- function(code) {
  suppressWarnings(code, classes = "posology_warning")
}
