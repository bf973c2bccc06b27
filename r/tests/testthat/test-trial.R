test_that("a trial goes through an update, a hold and its answer", {
  needs_tool()
  trial <- start_trial(boin_study(), tempfile(fileext = ".trial"), author = "the statistician")
  expect_equal(assign_dose(trial, "-01")$dose, 10)

  patients <- data.frame(patient = c("-01", "02", "03"), dose = 10, toxicity = c(FALSE, FALSE, NA))
  expect_equal(update_trial(trial, patients)$action, "wait")
  patients$toxicity[[3]] <- TRUE
  expect_equal(update_trial(trial, patients, dry_run = TRUE)$level, 1)
  patients$toxicity[[3]] <- FALSE
  expect_equal(update_trial(trial, patients)$level, 2)

  held <- quietly(override_trial(trial, "To skip a level", treat = 3))
  expect_true(held$held)
  expect_match(capture_warnings(trial_status(trial)), "Safety hold", all = FALSE)
  expect_error(assign_dose(trial, "04"), "safety hold", class = "posology_error")
  expect_equal(quietly(answer_hold(trial, "continue", "Confirmed"))$level, 3)

  expect_equal(trial_log(trial)$kind, c("start", "assign", "update", "update", "override", "answer"))
  expect_match(verify_trial(trial), "^Verified")
  expect_true(all(file.exists(write_report(trial, tempfile()))))
})
