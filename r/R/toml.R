# Writing R values as a study file.

# R cannot tell one value from a list of one, so these settings are always written as lists.
list_settings <- c(
  "biomarker_looks", "designs", "dose_labels", "labels", "optimal", "response_looks", "scenarios", "strata", "values",
  "wait_for", "weights", "absent", "leave_out", "responders", "non_responders", "combine"
)

toml_text <- function(texts) {
  escaped <- gsub("([\"\\\\])", "\\\\\\1", as_utf8(texts))
  for (code in c(1:31, 127)) escaped <- gsub(intToUtf8(code), sprintf("\\u%04X", code), escaped, fixed = TRUE)
  paste0("\"", escaped, "\"", recycle0 = TRUE)
}

toml_key <- function(key) {
  if (grepl("^[A-Za-z0-9_.-]+$", key)) key else toml_text(key)
}

toml_items <- function(values, key) {
  load_integer64(values)
  obstacle <- setdiff(obstacle_in(values), "matrix")
  if (length(obstacle) > 0) fail(sprintf("'%s' is of class %s; give it as plain numbers or text.", key, obstacle))
  if (anyNA(values) || (is.numeric(values) && !all(is.finite(values)))) {
    fail(sprintf("'%s' has a missing or infinite value.", key))
  }
  if (is.logical(values)) return(tolower(values))
  if (is.numeric(values)) as_figures(values) else toml_text(as.character(values))
}

toml_value <- function(value, key, is_search = FALSE) {
  if (is.list(value) && !is.null(names(value))) {
    return(paste0("{ ", paste(toml_pairs(value, is_search || key == "search"), collapse = ", "), " }"))
  }

  items <- if (is.list(value)) vapply(value, toml_value, "", key = "") else toml_items(value, key)
  if (is_search || is_list_setting(value, key)) paste0("[", paste(items, collapse = ", "), "]") else items
}

is_list_setting <- function(value, key) {
  is.list(value) || length(value) != 1 || inherits(value, "AsIs") || sub(".*[.]", "", key) %in% list_settings
}

toml_pairs <- function(settings, is_search = FALSE) {
  settings <- Filter(Negate(is.null), settings)
  keys <- names(settings)
  if (length(settings) > 0 && (is.null(keys) || !all(nzchar(keys)))) fail("Every setting needs a name.")
  vapply(
    seq_along(settings),
    function(k) paste(toml_key(keys[[k]]), "=", toml_value(settings[[k]], keys[[k]], is_search)),
    ""
  )
}

toml_tables <- function(name, tables) {
  unlist(lapply(tables, function(table) c("", paste0("[[", name, "]]"), toml_pairs(unclass(table)))))
}
