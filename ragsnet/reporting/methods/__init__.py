"""A methods paragraph for a paper, with its references."""

from collections.abc import Mapping
from typing import Any

from ragsnet.reporting.methods import data, edges, estimation

_STEPS = (data, estimation, edges)


def methods(summary: Mapping[str, Any]) -> tuple[str, list[str]]:
    paragraph = " ".join(sentence for step in _STEPS for sentence in step.sentences(summary))
    references = {key: entry for step in _STEPS for key, entry in step.REFERENCES.items()}
    return paragraph, [entry for key, entry in references.items() if key in paragraph]
