# The compiled model for a Stan file, from the cache while the file, the flags and rstan's version are unchanged.
compiled_model <- function(file, cache) {
  flags <- normalizePath(file.path(dirname(file), "Makevars"))
  key <- paste(c(substr(tools::md5sum(c(file, flags)), 1, 8), format(packageVersion("rstan"))), collapse = "-")
  saved <- file.path(cache, paste0(basename(file), "-", key, ".rds"))
  if (file.exists(saved)) return(readRDS(saved))
  message("Compiling ", basename(file), " (once; not charged)")
  Sys.setenv(R_MAKEVARS_USER = flags)
  # Debian's BH package is empty: its Boost headers are the system's.
  boost <- system.file("include", package = "BH")
  if (!dir.exists(file.path(boost, "boost"))) boost <- "/usr/include"
  model <- rstan::stan_model(file, boost_lib = boost, eigen_lib = system.file("include", package = "RcppEigen"))
  partial <- tempfile(tmpdir = cache)
  saveRDS(model, partial)
  file.rename(partial, saved)
  model
}
