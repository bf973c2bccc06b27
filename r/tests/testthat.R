library(testthat)
library(posology)

test_check("posology")
