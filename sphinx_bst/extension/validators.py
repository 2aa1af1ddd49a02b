"""Validators for the values of settings.

Each returns the value in its normal form, or raises a `BstError`. Each also accepts the string that
``sphinx-build -D`` passes.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from os import PathLike, fspath

from sphinx_bst.core.diagnostics import bad_option
from sphinx_bst.core.limits import DEFAULT_LIMITS, Limits
from sphinx_bst.journal.citation_style import (
    style_of_format,
    style_of_kind,
)


def text(value: object) -> str:
    if not isinstance(value, str):
        raise bad_option(f"expected text, not {value!r}")
    return value


def path(value: object) -> str:
    return text(fspath(value) if isinstance(value, PathLike) else value)


def paths(value: object) -> tuple[str, ...]:
    if isinstance(value, str):
        return tuple(filter(None, map(str.strip, value.split(","))))
    if isinstance(value, PathLike):
        return (path(value),)
    if not isinstance(value, list | tuple):
        raise bad_option(f"expected a list of paths, not {value!r}")
    return tuple(map(path, value))


def field_names(value: object) -> tuple[str, ...]:
    if not isinstance(value, str | list | tuple):
        raise bad_option(f"expected a list of fields, not {value!r}")
    return tuple(name.lower() for name in paths(value))


def boolean(value: object) -> bool:
    if value not in (True, False, "1", "0", "True", "False"):
        raise bad_option(f"expected True or False, not {value!r}")
    return value in (True, "1", "True")


def positive_integer(value: object) -> int:
    number = _number(value)
    if not isinstance(number, int) or isinstance(number, bool) or number < 1:
        raise bad_option(f"expected a whole number from 1 up, not {value!r}")
    return number


def encoding(value: object) -> str:
    name = text(value)
    try:
        "text".encode(name)
    except (LookupError, ValueError):
        raise bad_option(f"there is no encoding {value!r}") from None
    return name


def citation_kind(value: object) -> str | None:
    return style_of_kind(value).kind.value


def citation_format(value: object) -> Mapping[str, object]:
    style_of_format(_mapping(value))
    return _mapping(value)


def limits(value: object) -> Limits:
    return DEFAULT_LIMITS.with_overrides(
        {name: _number(limit) for name, limit in _mapping(value).items()}
    )


def template(counter: str, *others: str) -> Callable[[object], str]:
    """Return a validator for a format string with the number `counter` and the texts `others`."""

    def check(value: object) -> str:
        try:
            text(value).format_map({counter: 1, **dict.fromkeys(others, "text")})
        except (LookupError, ValueError, AttributeError, TypeError):
            names = " and ".join(f"{{{name}}}" for name in (counter, *others))
            raise bad_option(f"{value!r} may contain only {names} in braces") from None
        return text(value)

    return check


def _number(value: object) -> object:
    return int(value) if isinstance(value, str) and value.isdecimal() else value


def _mapping(value: object) -> Mapping[str, object]:
    if not isinstance(value, Mapping):
        raise bad_option(f"expected a dict, not {value!r}")
    return value
