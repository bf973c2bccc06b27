#' Design and run oncology dose-optimisation trials
#'
#' Build a [study()], then [simulate_study()], [calibrate_study()] and [write_report()]. Run the real trial with
#' [start_trial()]. Every figure comes from the Posology tool, which [posology_path()] finds.
#' If the package was built with `R CMD build`, `vignette("posology")` goes through all of this.
#'
#' @section Conditions:
#' What the tool refuses is an error of class `posology_error`, whose field `problems` has each cause. Its warnings, and
#' a trial's alerts, are warnings of class `posology_warning`. Progress is a message of class `posology_message`.
#' @keywords internal
"_PACKAGE"
