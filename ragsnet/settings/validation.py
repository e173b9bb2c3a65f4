"""Refusing an option that is out of range."""

from typing import get_args

from ragsnet.errors import UsageError


def require(condition: bool, message: str) -> None:
    if not condition:
        raise UsageError(message)


def require_choice(option: str, value: object, choices: object) -> None:
    allowed = get_args(choices)
    require(value in allowed, f"{option} must be one of {', '.join(allowed)}, not {value!r}.")


def require_count(option: str, value: int | None, least: int) -> None:
    require(
        value is None or (hasattr(value, "__index__") and value >= least),
        f"{option} must be a whole number of at least {least}, not {value!r}.",
    )


def unwrap_numpy(settings: object) -> None:
    """NumPy's scalars become Python's, which JSON can hold."""
    for name, value in vars(settings).items():
        object.__setattr__(settings, name, value.item() if hasattr(value, "item") else value)
