"""Preparing: matrix → data set, with the checks of the study."""
