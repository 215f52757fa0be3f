# Loads every Parquet file under the folders that are given, as a user of R would.
files <- list.files(commandArgs(trailingOnly = TRUE), pattern = "[.]parquet$", recursive = TRUE, full.names = TRUE)
stopifnot(length(files) > 0)
for (file in files) {
  table <- tryCatch(
    as.data.frame(arrow::read_parquet(file)),
    error = function(error) stop(file, ": ", conditionMessage(error))
  )
  stopifnot(nrow(table) > 0, all(vapply(table, is.atomic, logical(1))))
}
cat("R loaded", length(files), "Parquet files.\n")
