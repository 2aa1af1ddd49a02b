"""The error for a setting, flag or argument whose value cannot be used."""

from sphinx_bst.diagnostics import BstError, Code


class OptionCode(Code):
    """Problems with the user's options."""

    BAD_OPTION = (
        "error",
        "A setting or an argument has a value that cannot be used.",
        "Use one of the values that the message lists.",
    )


def bad_option(problem: str) -> BstError:
    """Return the exception to raise for an invalid option."""
    return BstError(OptionCode.BAD_OPTION.diagnostic(problem))
