# The partial correlations by which GeneNet ranks pairs, without its slow test.
# Usage: Rscript shrunken_pcor.R DATA N P KEPT OUTPUT
# DATA holds N x P doubles, column by column. OUTPUT gets the matrix of the first KEPT variables.
arguments <- commandArgs(trailingOnly = TRUE)
shape <- as.integer(arguments[2:3])
kept <- seq_len(as.integer(arguments[4]))
values <- matrix(readBin(arguments[1], "double", prod(shape)), shape[1])
pcor <- corpcor::pcor.shrink(values, verbose = FALSE)
writeBin(as.vector(pcor[kept, kept]), arguments[5])
