#!/usr/bin/env Rscript
# magic.R FILE: seconds for mgcv's magic to choose a ridge lambda for each third of the CSV's predictors
# (response last, intercept free), reading not counted, and the GCV score that it reaches.
suppressMessages(library(mgcv))
M <- as.matrix(data.table::fread(commandArgs(TRUE)[1]))
y <- M[, ncol(M)]; X <- cbind(1, M[, -ncol(M)]); group <- (ncol(M) - 1) / 3
choose <- function() magic(y, X, sp = rep(-1, 3), S = rep(list(diag(group)), 3), off = 2 + group * 0:2)
seconds <- min(replicate(3, system.time(fit <<- choose())[["elapsed"]]))
cat(sprintf('{"magic": %g, "score": %.12g}\n', seconds, fit$score))
