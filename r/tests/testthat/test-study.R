test_that("values become TOML that keeps their digits, their text and their lists", {
  expect_equal(as.numeric(toml_value(1 / 3, "target")), 1 / 3, tolerance = 0)
  expect_equal(toml_value("a \"b\"\\", "name"), "\"a \\\"b\\\"\\\\\"")
  expect_equal(toml_value(3, "optimal"), "[3]")
  searched <- toml_value(list(search = list(cutoffs = list(toxicity = 0.6))), "calibration")
  expect_equal(searched, "{ search = { cutoffs = { toxicity = [0.6] } } }")
  expect_error(toml_value(c(0.1, NA), "toxicity"), "missing", class = "posology_error")
})

test_that("a data frame's rows are matched to doses by amount", {
  rows <- data.frame(scenario = "a", dose = c(40, 10, 20), toxicity = c(0.5, 0.1, 0.3), mtd = 2)
  expect_equal(scenarios_from(rows, c(10, 20, 40)), list(scenario("a", toxicity = c(0.1, 0.3, 0.5), mtd = 2)))
  expect_error(scenarios_from(rows, c(10, 20, 30)), "one row for each", class = "posology_error")
})

test_that("refusals and warnings are conditions", {
  needs_tool()
  error <- expect_error(study(c(10, 5), limits = list(max_toxicty = 0.3)), class = "posology_error")
  expect_length(error$problems, 2)
  expect_match(error$problems, "max_toxicity", all = FALSE)
  expect_warning(study(c(10, 20), design("3+3", cohorts = 4)), "fixed rules", class = "posology_warning")
})

test_that("BOIN's table is the published one", {
  needs_tool()
  expect_equal(unlist(decision_table(boin_study())[1, -1], use.names = FALSE), c(0, 1, 2, 2, 3, 4, 4, 5, 6, 7))
})

test_that("a refusal names the scenario or the design, and no file", {
  needs_tool()
  truths <- list(scenario("sound", toxicity = c(0.1, 0.2)), scenario("in percent", toxicity = c(10, 0.3)))
  error <- expect_error(study(c(10, 20), design("boin", cohorts = 0), truths), class = "posology_error")
  expect_equal(sub(":.*", "", error$problems), c("Design \"boin\", cohorts", "Scenario \"in percent\", toxicity"))
})

test_that("a study cannot be changed in place, where the change would be lost", {
  needs_tool()
  plan <- boin_study()
  expect_error(plan$limits$max_toxicity <- 0.1, "cannot be changed", class = "posology_error")
  expect_error(plan[["doses"]] <- 1:2, "cannot be changed", class = "posology_error")
})
