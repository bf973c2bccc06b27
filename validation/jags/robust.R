#!/usr/bin/env Rscript
# Reference posterior of the DEMO models under the robust rules, with dose on the log scale, from long JAGS runs.
# Usage: robust.R CASE   reads CASE.toml and CASE.csv, whose outcomes must be complete, and writes CASE.robust.csv
suppressMessages(library(rjags))
case <- commandArgs(TRUE)[1]
toml <- readLines(paste0(case, ".toml"))
setting <- function(key) {
  line <- grep(paste0("^", key, " ="), toml, value = TRUE)
  as.numeric(strsplit(gsub("[][ ]|.*=", "", line), ",")[[1]])
}
doses <- setting("doses")
horizon <- setting("rmst_horizon")
scaled <- doses / setting("dose_reference")
span <- log(max(doses) / min(doses))
average_step <- span / (length(doses) - 1)
x <- max(scaled) * (log(doses / min(doses)) + average_step) / (span + average_step)

patients <- read.csv(paste0(case, ".csv"))
level <- match(patients$dose, doses)
n <- tabulate(level, length(doses))
centre <- mean(patients$biomarker)
unit <- sigma(lm(patients$biomarker ~ factor(level)))
b <- (patients$biomarker - centre) / unit

draw <- function(code, data, monitor, iterations) {
  seeds <- lapply(1:4, function(k) list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = k))
  model <- jags.model(textConnection(code), data, seeds, n.chains = 4, n.adapt = 2000, quiet = TRUE)
  update(model, 2000, progress.bar = "none")
  chains <- coda.samples(model, monitor, iterations, thin = iterations / 10000, progress.bar = "none")
  message(case, " ", monitor[1], ": smallest effective sample size ", round(min(effectiveSize(chains))))
  as.matrix(chains)
}

# r * exp(-e) is Gamma(0.1, 0.25). The baseline is centred only to help mixing.
tried <- which(n > 0)
own_means <- vapply(seq_along(doses), function(j) sum(b[level == j]) / max(n[j], 1), 0)
emax <- colMeans(draw("model {
  for (j in 1:length(x)) { h[j] <- g1 * ilogit(g3 * (log(x[j]) - lg2)); mu[j] <- c + h[j] - hbar }
  hbar <- inprod(h[tried], n) / sum(n)
  for (k in 1:length(n)) { ybar[k] ~ dnorm(mu[tried[k]], tau * n[k]) }
  ss ~ dgamma((sum(n) - length(n)) / 2, tau / 2)
  c ~ dnorm(hbar, 1 / 10); g1 ~ dgamma(1, 0.25); g3 ~ dgamma(0.75, 0.25); tau ~ dgamma(0.1, 0.1)
  r ~ dgamma(1.1, 0.25); e ~ dexp(0.1); lg2 <- log(r) - e }",
  list(x = scaled, tried = tried, n = n[tried], ybar = own_means[tried], ss = sum((b - own_means[level])^2)),
  "mu", 300000))

joint <- draw("model {
  for (i in 1:length(b)) {
    yT[i] ~ dbern(ilogit(cT + a1 * (x[i] - xbar) + a2 * b[i]))
    yR[i] ~ dbern(ilogit(cR + b1 * (x[i] - xbar) + b2 * (x[i]^2 - qbar) + b3 * b[i]))
  }
  la1 ~ dnorm(1, 1); la2 ~ dnorm(-2.302, 1 / 5); a1 <- exp(la1); a2 <- exp(la2)
  lb1 ~ dnorm(0, 1 / 5); b2 ~ dnorm(0, 1 / 5); lb3 ~ dnorm(0, 1 / 5); b1 <- exp(lb1); b3 <- exp(lb3)
  cT ~ dnorm(-2 + a1 * xbar, 1 / 10); a0 <- cT - a1 * xbar
  shift <- b1 * xbar + b2 * qbar
  cR ~ dnorm(0.2 * sqrt(5 / 10) * (a0 + 2) + shift, 1 / (5 * (1 - 0.2^2))); b0 <- cR - shift }",
  list(b = b, x = x[level], yT = patients$toxicity, yR = patients$response,
       xbar = mean(x[level]), qbar = mean(x[level]^2)),
  c("a0", "a1", "a2", "b0", "b1", "b2", "b3"), 20000)

# A Poisson likelihood on the cumulative hazard is the Weibull likelihood but for rho^events, which the prior takes.
event <- patients$event * (patients$time <= horizon)
time <- pmin(patients$time, horizon) / (horizon / 2)
weibull <- draw("model {
  for (i in 1:length(b)) {
    event[i] ~ dpois(exp(ll[arm[i]] + rho * lt[i] + e1 * yT[i] + e2 * yR[i] + e3 * b[i]))
  }
  for (k in 1:max(arm)) { ll[k] ~ dnorm(0, 1 / 2) }
  rho ~ dgamma(2 + events, 2); e1 ~ dnorm(0, 1 / 4); e2 ~ dnorm(0, 1 / 4); e3 ~ dnorm(0, 1 / 0.25) }",
  list(b = b, event = event, events = sum(event), arm = match(level, tried), lt = log(time),
       yT = patients$toxicity, yR = patients$response),
  c("rho", "e1", "e2", "e3", "ll"), 20000)

rmst <- function(log_rate, rho) {
  horizon / 2 * exp(lgamma(1 + 1 / rho) - log_rate / rho + pgamma(exp(log_rate) * 2^rho, 1 / rho, log.p = TRUE))
}
figures_at <- function(j, marker) {
  toxicity <- plogis(joint[, "a0"] + joint[, "a1"] * x[j] + joint[, "a2"] * marker)
  response <- plogis(joint[, "b0"] + joint[, "b1"] * x[j] + joint[, "b2"] * x[j]^2 + joint[, "b3"] * marker)
  if (n[j] == 0) return(cbind(toxicity, response, survival = NA))
  base <- weibull[, sprintf("ll[%d]", match(j, tried))] + weibull[, "e3"] * marker
  cell <- function(u, v) {
    log_rate <- base + u * weibull[, "e1"] + v * weibull[, "e2"]
    dbinom(u, 1, toxicity) * dbinom(v, 1, response) * rmst(log_rate, weibull[, "rho"])
  }
  cbind(toxicity, response, survival = cell(0, 0) + cell(0, 1) + cell(1, 0) + cell(1, 1))
}

# A finer rule than Posology's five points, so that the comparison covers that approximation too.
nodes <- seq(-4, 4, by = 0.5)
weights <- proportions(dnorm(nodes))
rows <- lapply(seq_along(doses), function(j) {
  middle <- (n[j] * own_means[j] + emax[[j]]) / (n[j] + 1)
  draws <- Reduce(`+`, Map(function(z, weight) weight * figures_at(j, middle + z), nodes, weights))
  data.frame(level = j, patients = n[j], biomarker_mean = centre + unit * emax[[j]],
    toxicity_mean = mean(draws[, "toxicity"]),
    overdose_probability = mean(draws[, "toxicity"] >= setting("max_toxicity")),
    response_mean = mean(draws[, "response"]),
    low_response_probability = mean(draws[, "response"] <= setting("min_response")),
    rmst_mean = mean(draws[, "survival"]),
    short_rmst_probability = mean(draws[, "survival"] <= setting("min_rmst")))
})
write.csv(round(do.call(rbind, rows), 4), paste0(case, ".robust.csv"), row.names = FALSE, quote = FALSE, na = "")
