# rags2ridges with its own leave-one-out search and lfdr selection.
# Usage: Rscript rags2ridges.R DATA N P
arguments <- commandArgs(trailingOnly = TRUE)
shape <- as.integer(arguments[2:3])
values <- scale(matrix(readBin(arguments[1], "double", prod(shape)), shape[1]))
colnames(values) <- seq_len(shape[2])
fit <- rags2ridges::optPenalty.LOOCVauto(values, 1e-4, 100, target = diag(shape[2]))
network <- rags2ridges::sparsify(fit$optPrec, "localFDR", FDRcut = 0.99, verbose = FALSE)
