test_that("a column is written by what it means", {
  expect_equal(cells_of(factor(c("b", NA, "a")), 3), c("b", NA, "a"))
  expect_equal(cells_of(as.Date("2025-01-06"), 1), "2025-01-06")
  expect_equal(cells_of(as.POSIXct("2025-01-06 23:30", tz = "Asia/Tokyo"), 1), "2025-01-06T23:30:00")
  expect_equal(cells_of(structure(c(1, 2), class = "Duration"), 2), c("<Duration>", "<Duration>"))

  labelled <- function(values, labels) structure(values, labels = labels, class = "haven_labelled")
  expect_equal(cells_of(labelled(c(0, 1, NA), c(Event = 0, Censored = 1)), 3), c("Event", "Censored", NA))
  expect_equal(cells_of(labelled(c(0, 1), c(Censored = 0, Relapse = 1)), 2), c("0", "1"))
  expect_equal(cells_of(labelled(c(1, 3), c(Mild = 1, Severe = 3, Death = 5)), 2), c("1", "3"))
  expect_equal(cells_of(labelled(c(0, 9), c(No = 0, Unknown = 9)), 2), c("0", "9"))
})

test_that("long whole numbers keep their digits", {
  skip_if_not_installed("bit64")
  expect_equal(cells_of(bit64::as.integer64(c("9007199254740993", NA)), 2), c("9007199254740993", NA))
  expect_equal(toml_value(bit64::as.integer64(5), "seed"), "5")
})

test_that("a column of any class does no harm unless it is read, and is then refused by name", {
  needs_tool()
  patients <- data.frame(patient = 1:3, dose = 10, toxicity = c(0, 0, 1), TRTSDTM = Sys.time())
  patients$on_drug <- as.difftime(1:3, units = "days")
  patients$notes <- list(1, "a", NULL)
  receipt <- attr(quietly(analyse_patients(boin_study(), patients)), "receipt")
  expect_equal(receipt$toxicities, c(1, 0, 0))
  expect_equal(subset(attr(receipt, "codes"), column == "toxicity")$patients, c(2, 1))

  patients$elapsed <- patients$on_drug
  expect_error(analyse_patients(boin_study(), patients), "column 'elapsed': '<difftime>'", class = "posology_error")
})

test_that("text reaches a study and a record whole, in the C locale too", {
  needs_tool()
  title <- "ECOG </= 1, \"fit\" \\ well"
  made <- study(c(10, 20), design("boin"), title = title, patients = list(combine = "toxicity"))
  expect_match(made$text, "ECOG </= 1", fixed = TRUE, all = FALSE)

  trial <- start_trial(made, tempfile(fileext = ".trial"), author = "")
  locale <- Sys.getlocale("LC_CTYPE")
  on.exit(Sys.setlocale("LC_CTYPE", locale))
  Sys.setlocale("LC_CTYPE", "C")
  quietly(pause_trial(trial, reason = "ANC \u2264 500", author = "Zo\u00eb"))
  expect_equal(unlist(trial_log(trial)[2, c("author", "reason")], use.names = FALSE), c("Zo\u00eb", "ANC \u2264 500"))
})
