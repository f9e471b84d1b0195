# Fit the model of hivcourse.data.fit_population with nlme, by maximum likelihood.
# Usage: Rscript nlme.R TRIAL.csv A delta B gamma, where the four numbers are the starting values.
# Prints the four means of the logarithms, their standard errors, their spreads, sigma and seconds.
library(nlme)

arguments <- commandArgs(trailingOnly = TRUE)
trial <- read.csv(arguments[1])
used <- system.time(
  fit <- nlme(
    log10(load) ~ log10(exp(a - exp(d) * day) + exp(b - exp(g) * day)),
    data = trial,
    fixed = a + d + b + g ~ 1,
    random = pdBlocked(list(pdSymm(a + b ~ 1), pdDiag(d + g ~ 1))),
    groups = ~patient,
    start = log(as.numeric(arguments[2:5])),
    method = "ML",
    control = nlmeControl(maxIter = 200, msMaxIter = 200)
  )
)
spreads <- as.numeric(VarCorr(fit)[c("a", "d", "b", "g"), "StdDev"])
cat(fixef(fit), sqrt(diag(vcov(fit))), spreads, fit$sigma, used[["user.self"]] + used[["sys.self"]])
