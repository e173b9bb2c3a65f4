"""What every page shares: the templates, and the way that data gets into them."""

import json
import shlex
from functools import cache
from importlib.resources import files

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from numpy.typing import ArrayLike

from ragsnet.messages import counted
from ragsnet.reporting import palette
from ragsnet.system.outputs import Destination, open_output

FINE_DIGITS = 6
"""For numbers that the script rounds to two decimals. Else 0.3453 would be shown as 0.34."""

_EXACT_POWERS = 22  # Of ten, in a float.
_EXACT_WHOLE_NUMBERS = 1e15  # A float holds every one below this, also in JavaScript.
_LEAST_SHOWN = 0.01  # A smaller share could round to 0%.


def write_page(template: str, destination: Destination, **context: object) -> None:
    """Fill a template of `page/`, which extends `frame/frame.html`. All values are escaped."""
    page = _environment().get_template(template).render(context)
    with open_output(destination) as stream:
        stream.write(page.encode(errors="replace"))


def rounded(values: ArrayLike, digits: int = 3) -> list[float | None]:
    """Numbers as a page holds them: whole ones exact, the others short, and None for undefined."""
    numbers = np.asarray(values, float)
    is_defined = np.isfinite(numbers)
    numbers = np.where(is_defined, numbers, 0)
    is_whole = (numbers == numbers.round()) & (np.abs(numbers) < _EXACT_WHOLE_NUMBERS)
    powers = digits - 1 - np.floor(np.log10(np.abs(np.where(is_whole, 1, numbers))))
    scales = 10 ** powers.clip(0, _EXACT_POWERS)
    short = ((numbers * scales).round() / scales).astype(object)
    is_extreme = (powers < 0) | (powers > _EXACT_POWERS)
    short[is_extreme] = [float(f"{number:.{digits}g}") for number in numbers[is_extreme]]
    short[is_whole] = numbers[is_whole].astype(np.int64)
    short[~is_defined] = None
    listed: list[float | None] = short.tolist()
    return listed


def as_json(data: object) -> str:
    """JSON without a `<`, so that no text in it can end the element that holds it."""
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.replace("<", r"\u003c")


def n_bytes(data: object) -> int:
    """The room that data takes in a page."""
    return len(as_json(data).encode(errors="replace"))


def _percent(share: float) -> str:
    return "<1%" if share < _LEAST_SHOWN else f"{share:.0%}"


def _embed(name: str, data: object) -> Markup:
    """The script reads this back with `pageData(name)`."""
    element = Markup('<script id="{}-data" type="application/json">{}</script>')
    return element.format(name, Markup(as_json(data)))


def _source(name: str) -> Markup:
    """One of our own scripts or style sheets, as it stands."""
    return Markup(files("ragsnet.reporting").joinpath("page", name).read_text("utf-8"))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("ragsnet.reporting", "page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    environment.globals.update(embed=_embed, source=_source, palette=palette.FOR_PAGES)
    environment.filters.update(counted=counted, thousands="{:,}".format, shell_words=shlex.join)
    environment.filters.update(percent=_percent)
    return environment
