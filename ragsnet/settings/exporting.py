"""The choices of exporting."""

from typing import Literal

Content = Literal["edges", "nodes", "precision", "covariance", "pcor"]
ExportFormat = Literal["csv", "tsv", "parquet", "graphml"]
