"""Gene symbols that a spreadsheet has turned into dates."""

from collections.abc import Iterator

from ragsnet.messages import Advice, listed
from ragsnet.preparing.dataset import Dataset
from ragsnet.reading import is_date


def check(dataset: Dataset) -> Iterator[Advice]:
    if dates := [name for name in dataset.variable_names if "-" in name and is_date(name)]:
        yield Advice(
            "damaged-names",
            f"A spreadsheet seems to have turned gene symbols into dates: {listed(dates)}. "
            "They are kept as they are (1-Mar was MARCH1 or MARC1, 2-Sep was SEPT2).",
        )
