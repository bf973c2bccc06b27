test_that("the numbers are those of the tool on a study written by hand", {
  needs_tool()
  by_hand <- write_utf8(
    c(
      "doses = [10, 20, 40]", "limits.max_toxicity = 0.25", "[[design]]", "name = '=DEMO'", "[[scenario]]",
      "name = '01'", "biomarker_mean = [2, 5, 5]", "toxicity = [0.05, 0.1, 0.4]", "response = [0.1, 0.4, 0.4]",
      "median = [3, 8, 8]"
    ),
    tempfile(fileext = ".toml")
  )
  out <- tempfile()
  tool_output("simulate", by_hand, "--trials", "200", "--seed", "5", "--out", out)

  truth <- data.frame(
    scenario = "01", dose = c(10, 20, 40), biomarker_mean = c(2, 5, 5), toxicity = c(0.05, 0.1, 0.4),
    response = c(0.1, 0.4, 0.4), median = c(3, 8, 8)
  )
  plan <- study(c(10, 20, 40), design(name = "=DEMO"), truth, limits = list(max_toxicity = 0.25))
  results <- quietly(simulate_study(plan, trials = 200, seed = 5))
  expect_equal(results$doses$selected_percent, read.csv(file.path(out, "doses.csv"))$selected_percent, tolerance = 0)
  expect_equal(results$summary$mean_patients, read.csv(file.path(out, "summary.csv"))$mean_patients, tolerance = 0)
  expect_equal(c(results$summary$design, results$summary$scenario), c("=DEMO", "01"))
  expect_output(print(results), "correct_percent")
})

test_that("a calibration gives a study that can be simulated and reported", {
  needs_tool()
  plan <- boin_study(calibration = list(search = list(cohorts = c(4, 12)), unseen_scenarios = 5))
  found <- quietly(calibrate_study(plan, trials = 500))
  expect_equal(nrow(found$candidates), 3)
  expect_output(print(found), "The winner has cohorts = 12.")
  expect_true(all(file.exists(write_report(simulate_study(found$study, exact = TRUE), tempfile()))))

  impossible <- boin_study(calibration = list(limits = list(mean_patients = 1)))
  expect_warning(none <- calibrate_study(impossible, trials = 50), "No candidate", class = "posology_warning")
  expect_null(none$study)
})

test_that("a run reports its progress, and one that is left saves its checkpoint", {
  needs_tool()
  skip_on_os("windows")
  out <- tempfile()
  slow <- study(c(10, 20), design("focus"), random_scenarios = list(count = 20))
  progress <- tryCatch(simulate_study(slow, trials = 1e6, out = out, quiet = FALSE), posology_message = identity)
  expect_match(conditionMessage(progress), "^Simulating")
  expect_equal(list.files(out), "checkpoint.json")
})

test_that("an analysis of a data frame is the tool's of the same file", {
  needs_tool()
  folder <- tempfile()
  tool_output("init", folder)
  paths <- file.path(folder, c("study.toml", "synthetic-patients.csv"))
  direct <- read.csv(text = tool_output("analyze", paths, "--format", "csv"))
  analysis <- quietly(analyse_patients(paths[[1]], read.csv(paths[[2]])))
  expect_equal(analysis$rmst_mean, direct$rmst_mean, tolerance = 0)
  expect_equal(analysis$overdose_probability, direct$overdose_probability, tolerance = 0)
  said <- jsonlite::fromJSON(tool_output("analyze", paths, "--format", "json"))
  expect_equal(which(analysis$chosen), said$best_level)

  days <- data.frame(dose = 10, time = as.difftime(30, units = "days"))
  expect_error(analyse_patients(paths[[1]], days), "difftime", class = "posology_error")
})

test_that("an analysis has the doses and their verdicts, and its refusals count rows", {
  needs_tool()
  patients <- data.frame(patient = 1:6, dose = rep(c(10, 20), each = 3), toxicity = rep(0:1, each = 3), note = "a\nb")
  analysis <- quietly(analyse_patients(boin_study(), patients))
  expect_equal(analysis$dose, c(10, 20, 40))
  expect_equal(analysis$failed_rules, c("", "elimination", "elimination"))
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(analysis, xlab = "mg", ylim = c(0, 1)))

  patients$toxicity[c(2, 5)] <- 7
  expect_error(analyse_patients(boin_study(), patients), "^The patients, row 2: .* rows 2 and 5")
})

test_that("an analysis's warnings count rows too", {
  needs_tool()
  patients <- data.frame(patient = c(1:3, "Total"), dose = c(10, 10, 10, NA), toxicity = c(0, 0, 1, 1))
  warnings <- capture_warnings(analyse_patients(boin_study(), patients))
  expect_match(warnings, "^The patients, row 4: ", all = FALSE)
})
