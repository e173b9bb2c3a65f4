"""Files that come beside the data have options of their own."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ragsnet.errors import RagsnetError


@contextmanager
def options_named(prefix: str) -> Iterator[None]:
    """Make a reader's errors suggest this file's options, not those of the data."""
    try:
        yield
    except RagsnetError as error:
        error.args = (re.sub(r"--(?=(worksheet|encoding)\b)", prefix, str(error)),)
        raise
