# WGCNA's modules: a signed network in one block, at its usual settings. The power is given, so
# the time that pickSoftThreshold would take is not counted.
# Usage: Rscript wgcna.R DATA N P
# DATA holds N x P doubles, column by column.
suppressMessages(library(WGCNA))
arguments <- commandArgs(trailingOnly = TRUE)
shape <- as.integer(arguments[2:3])
values <- matrix(readBin(arguments[1], "double", prod(shape)), shape[1])
found <- blockwiseModules(values, power = 12, networkType = "signed", maxBlockSize = shape[2],
                          minModuleSize = 30, deepSplit = 2, mergeCutHeight = 0.25, verbose = 0)
