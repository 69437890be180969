# Usage: Rscript sample.R MODEL.stan CACHE FOLDER
# Runs the chains that FOLDER/job.R describes, one after another. Writes FOLDER/draws.bin (doubles: chain by chain,
# draw by draw, each array of `keep` by rows) and prints one line of JSON.
arguments <- commandArgs(trailingOnly = TRUE)
source(file.path(dirname(arguments[1]), "compile.R"))
model <- compiled_model(arguments[1], arguments[2])
job <- dget(file.path(arguments[3], "job.R"))

# By default Stan spends 100 iterations on a unit metric, where trees are deepest: that would dominate a short run.
control <- list(metric = job$metric, adapt_init_buffer = 15, adapt_window = 10)
fit <- suppressWarnings(rstan::sampling(
  model, data = job$data, init = job$init, chains = job$chains, cores = 1, seed = job$seed, refresh = 0,
  warmup = job$draws, iter = 2 * job$draws, save_warmup = FALSE, pars = job$keep, control = control
))
draws <- as.array(fit)
stopifnot(dim(draws)[2] == job$chains)

by_rows <- function(name) {
  columns <- which(sub("\\[.*", "", dimnames(draws)[[3]]) == name)
  shape <- fit@par_dims[[name]]
  if (length(shape) == 2) as.vector(t(matrix(columns, shape[1]))) else columns
}
columns <- unlist(lapply(job$keep, by_rows))
writeBin(as.vector(aperm(draws[, , columns, drop = FALSE], c(3, 1, 2))), file.path(arguments[3], "draws.bin"))

# Stan's own clock counts CPU time in warm-up and sampling, and none of R's.
transitions <- do.call(rbind, rstan::get_sampler_params(fit, inc_warmup = FALSE))
cat(sprintf(
  '{"seconds": %f, "divergent": %d, "leapfrogs": %f, "version": "%s"}\n', sum(rstan::get_elapsed_time(fit)),
  sum(transitions[, "divergent__"] > 0), mean(transitions[, "n_leapfrog__"]), format(packageVersion("rstan"))
))
