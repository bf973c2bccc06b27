# An archive like a download, whose program only says its version.
archive_of <- function(version) {
  folder <- file.path(tempfile(), "posology-linux-x64")
  dir.create(folder, recursive = TRUE)
  writeLines(c("#!/bin/sh", paste("echo", version)), file.path(folder, "posology"))
  archive <- tempfile(fileext = ".tar.gz")
  system2("tar", c("-czf", shQuote(archive), "-C", shQuote(dirname(folder)), basename(folder)))
  archive
}

test_that("a download is installed, and an old one does not replace it", {
  skip_on_os("windows")
  dir <- tempfile()
  path <- install_posology(archive_of("1.2.0"), dir)
  expect_error(install_posology(archive_of("1.0.0"), dir), "needs 1.1.0", class = "posology_error")
  expect_equal(version_of(path), numeric_version("1.2.0"))
  expect_equal(list.files(dir), "tool")
})

test_that("a wrong POSOLOGY_PATH is an error, and no other tool is taken in its place", {
  before <- Sys.getenv("POSOLOGY_PATH")
  on.exit(Sys.setenv(POSOLOGY_PATH = before))
  Sys.setenv(POSOLOGY_PATH = tempfile())
  expect_false(has_posology())
  expect_error(posology_path(), "POSOLOGY_PATH", class = "posology_error")
})
