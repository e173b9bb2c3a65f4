"""The options of writing a network for other programs."""

from typing import Annotated

from typer import Option

from ragsnet.settings.exporting import ExportFormat

Format = Annotated[
    ExportFormat | None, Option("--format", help="Else the output's suffix decides, else CSV.")
]
