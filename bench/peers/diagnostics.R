# Usage: Rscript diagnostics.R DRAWS.bin DRAWS CHAINS PARAMETERS
# Prints the CPU seconds that posterior takes, then each parameter's R-hat, bulk ESS and tail ESS.
suppressMessages(library(posterior))
args <- commandArgs(trailingOnly = TRUE)
shape <- as.integer(args[2:4])
draws <- array(readBin(args[1], "double", prod(shape)), shape)
diagnose <- function(parameter) {
  x <- draws[, , parameter]
  c(rhat(x), ess_bulk(x), ess_tail(x))
}
invisible(diagnose(1))
time <- system.time(figures <- suppressWarnings(vapply(seq_len(shape[3]), diagnose, numeric(3))))
cat(sprintf("%.17g", c(time[["user.self"]] + time[["sys.self"]], figures)), sep = "\n")
