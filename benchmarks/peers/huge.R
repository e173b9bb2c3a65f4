# huge's fastest graph: a lasso for each variable, with the penalty from its rotation criterion.
# Usage: Rscript huge.R DATA N P
arguments <- commandArgs(trailingOnly = TRUE)
shape <- as.integer(arguments[2:3])
values <- matrix(readBin(arguments[1], "double", prod(shape)), shape[1])
path <- huge::huge(values, method = "mb", verbose = FALSE)
network <- huge::huge.select(path, criterion = "ric", verbose = FALSE)
