# Run by individual_growth.py: Rscript individual_growth.R MODEL FOLDER ITERATIONS
# Reads its data and starting values from FOLDER, and writes each chain and the time there.
suppressMessages(library(rjags))
arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[2]
iterations <- as.integer(arguments[3])
adapt <- iterations %/% 10 # also the burn-in
read_matrix <- function(name) unname(as.matrix(read.csv(file.path(folder, name), header = FALSE)))

annuli <- read_matrix("annuli.csv")
gear <- read_matrix("gear.csv")[, 1]
priors <- read_matrix("priors.csv")
data <- list(
  fish = annuli[, 1], age = annuli[, 2], length_mm = annuli[, 3], gear = gear,
  n_annuli = nrow(annuli), n_fish = length(gear), n_gears = max(gear),
  prior_mean = priors[1, ], mean_precision = diag(priors[2, ]^-2),
  effect_precision = diag(priors[3, ]^-2), wishart_scale = diag(0.03, 3)
)
starts <- lapply(1:2, function(chain) {
  list(own = read_matrix("start.csv"), .RNG.name = "base::Mersenne-Twister", .RNG.seed = chain)
})

time <- system.time({
  model <- jags.model(arguments[1], data, starts, n.chains = 2, n.adapt = adapt, quiet = TRUE)
  chains <- coda.samples(model, "gear_mean", iterations - adapt, progress.bar = "none")
})

for (chain in 1:2) {
  write.csv(chains[[chain]], file.path(folder, paste0("chain", chain, ".csv")), row.names = FALSE)
}
cat(time[["user.self"]] + time[["sys.self"]], time[["elapsed"]], file = file.path(folder, "time"))
