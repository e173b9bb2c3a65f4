# GeneNet's engine: corpcor's shrunken partial correlations, tested by fdrtool.
# Usage: Rscript genenet.R DATA N P [OUTPUT]
# DATA holds N x P doubles, column by column. OUTPUT gets every pair's pcor, then its lfdr.
arguments <- commandArgs(trailingOnly = TRUE)
shape <- as.integer(arguments[2:3])
values <- matrix(readBin(arguments[1], "double", prod(shape)), shape[1])
pcor <- corpcor::sm2vec(corpcor::pcor.shrink(values, verbose = FALSE))
lfdr <- fdrtool::fdrtool(pcor, "correlation", plot = FALSE, verbose = FALSE)$lfdr
if (length(arguments) > 3) writeBin(c(pcor, lfdr), arguments[4])
