test_that("a trial goes through an update, a hold and its answer", {
  needs_tool()
  trial <- start_trial(boin_study(), tempfile(fileext = ".trial"), author = "the statistician")
  expect_equal(assign_dose(trial, "-01")$dose, 10)
  expect_warning(assign_dose(trial, "-01"), "repeat", class = "posology_warning")

  patients <- data.frame(patient = c("-01", "02", "03"), dose = 10, toxicity = c(FALSE, FALSE, NA))
  expect_equal(update_trial(trial, patients)$action, "wait")
  patients$toxicity[[3]] <- TRUE
  expect_equal(update_trial(trial, patients, dry_run = TRUE)$level, 1)
  patients$toxicity[[3]] <- FALSE
  expect_equal(update_trial(trial, patients)$level, 2)

  held <- quietly(override_trial(trial, "To skip a level", treat = 3))
  expect_true(held$held)
  expect_equal(held$alert_ranks, c("act", "know"))
  expect_match(capture_warnings(trial_status(trial)), "Safety hold", all = FALSE)
  expect_error(assign_dose(trial, "04"), "safety hold", class = "posology_error")
  expect_equal(quietly(answer_hold(trial, "continue", "Confirmed"))$level, 3)

  expect_equal(trial_log(trial)$kind, c("start", "assign", "update", "update", "override", "answer"))
  expect_match(verify_trial(trial), "^Verified")
  expect_match(verify_trial(trial, held$hash), "entry 5 of 6", all = FALSE)
  expect_true(all(file.exists(write_report(trial, tempfile()))))
})

test_that("a trial says which doses are closed and what it read, and can be renamed and copied", {
  needs_tool()
  trial <- start_trial(boin_study(), tempfile(fileext = ".trial"))
  patients <- data.frame(patient = 1:6, dose = rep(c(10, 20), each = 3), toxicity = rep(c(FALSE, TRUE), each = 3))
  update_trial(trial, patients[1:3, ])
  standing <- update_trial(trial, patients)
  expect_equal(standing$closed_levels, 2:3)
  expect_equal(standing$receipt$toxicities, c(0, 3, 0))
  expect_output(print(standing), "closed levels 2 and 3")

  expect_error(update_trial(trial, patients, dry_run = "yes"), "TRUE or FALSE", class = "posology_error")
  expect_equal(rename_patient(trial, 1, "A-1", "The site's numbering")$entry, 4)
  copy <- tempfile(fileext = ".trial")
  backup_trial(trial, copy)
  expect_equal(trial_log(copy), trial_log(trial))
  expect_match(export_trial(trial, tempfile()), "^Wrote")
})
