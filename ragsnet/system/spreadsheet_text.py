"""Keeping a name from being run as a formula when a spreadsheet opens a CSV file."""

_FORMULA_STARTS = ("=", "+", "-", "@")


def guarded(name: str) -> str:
    return f"'{name}" if name.lstrip("'").startswith(_FORMULA_STARTS) else name


def unguarded(name: str) -> str:
    return name.removeprefix("'") if name.lstrip("'").startswith(_FORMULA_STARTS) else name
