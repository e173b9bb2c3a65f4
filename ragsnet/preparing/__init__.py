"""Preparing: matrix → data set, with the checks of the study."""

from ragsnet.preparing.cleaning import MIN_SAMPLES, MIN_VARIABLES, keep_variables, varies
from ragsnet.preparing.columns import Column, is_number
from ragsnet.preparing.covariates import is_explained, orthonormal_basis, residuals
from ragsnet.preparing.dataset import Dataset, FilledCells
from ragsnet.preparing.diagnostics import checked_within
from ragsnet.preparing.inputs import SheetSource
from ragsnet.preparing.joining import Tables, read_tables
from ragsnet.preparing.preparation import as_dataset, carried_options, prepare
from ragsnet.preparing.prepared_table import prepared_sheet, prepared_table
from ragsnet.preparing.sample_sheet import SampleSheet
from ragsnet.preparing.sample_table import SampleTable
from ragsnet.preparing.sheet_roles import (
    control_level,
    heading_words,
    is_time,
    names_batches,
    names_subjects,
    why_no_trait,
)
from ragsnet.preparing.study_check import StudyCheck, check
from ragsnet.preparing.transforms import normal_scores

__all__ = [
    "MIN_SAMPLES",
    "MIN_VARIABLES",
    "Column",
    "Dataset",
    "FilledCells",
    "SampleSheet",
    "SampleTable",
    "SheetSource",
    "StudyCheck",
    "Tables",
    "as_dataset",
    "carried_options",
    "check",
    "checked_within",
    "control_level",
    "heading_words",
    "is_explained",
    "is_number",
    "is_time",
    "keep_variables",
    "names_batches",
    "names_subjects",
    "normal_scores",
    "orthonormal_basis",
    "prepare",
    "prepared_sheet",
    "prepared_table",
    "read_tables",
    "residuals",
    "varies",
    "why_no_trait",
]
