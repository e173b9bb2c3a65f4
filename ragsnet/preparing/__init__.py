"""Preparing: matrix → data set, with the checks of the study."""

from ragsnet.preparing.cleaning import MIN_SAMPLES, MIN_VARIABLES, keep_variables, varies
from ragsnet.preparing.columns import Column, is_number
from ragsnet.preparing.covariates import is_explained, orthonormal_basis, residuals
from ragsnet.preparing.dataset import Dataset
from ragsnet.preparing.inspection import checked_within
from ragsnet.preparing.preparation import as_dataset, carried_options, prepare
from ragsnet.preparing.sample_sheet import SampleSheet
from ragsnet.preparing.sample_table import SampleTable
from ragsnet.preparing.sheet_matching import SheetSource
from ragsnet.preparing.study import StudyCheck, check
from ragsnet.preparing.transforms import normal_scores
from ragsnet.preparing.variable_list import GeneSet, read_gene_sets

__all__ = [
    "MIN_SAMPLES",
    "MIN_VARIABLES",
    "Column",
    "Dataset",
    "GeneSet",
    "SampleSheet",
    "SampleTable",
    "SheetSource",
    "StudyCheck",
    "as_dataset",
    "carried_options",
    "check",
    "checked_within",
    "is_explained",
    "is_number",
    "keep_variables",
    "normal_scores",
    "orthonormal_basis",
    "prepare",
    "read_gene_sets",
    "residuals",
    "varies",
]
