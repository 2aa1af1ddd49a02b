"""List every public name: of the Python API, commands, magics, extension and diagnostics.

After a release, record the list, so that the tests notice if a later change removes a name::

    python -m tests.tools.public_names > tests/data/released-names.txt
"""

import inspect
import pkgutil
import re
import subprocess
import sys
import tempfile
from importlib import import_module

from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace

import ipython_ext
import sphinx_bst
from ipython_ext.magic.arguments import make_parser
from sphinx_bst.cli import COMMANDS
from sphinx_bst.core.diagnostics import Code
from sphinx_bst.core.limits import Limits


def diagnostic_codes():
    """Return the code of each member of each `Code` enum."""
    for package in (sphinx_bst, ipython_ext):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not module.name.endswith("__main__"):
                import_module(module.name)
    return [member.code for enum in Code.__subclasses__() for member in enum]


def python_names():
    for name in sphinx_bst.__all__:
        yield f"python {name}"
        value = getattr(sphinx_bst, name)
        if inspect.isfunction(value):
            for position, parameter in enumerate(inspect.signature(value).parameters.values()):
                is_positional = parameter.kind is not parameter.KEYWORD_ONLY
                yield f"argument {name} {parameter.name} {position if is_positional else 'keyword'}"
        for position, field in enumerate(getattr(value, "_fields", ())):
            yield f"field {name} {field} {position}"


def flags():
    help_texts = {"%%bst": make_parser().format_help()}
    for command in COMMANDS:
        call = [sys.executable, "-m", "sphinx_bst", command, "--help"]
        help_texts[command] = subprocess.check_output(call, text=True)
    for command, text in help_texts.items():
        for flag in re.findall(r"(?:^  |, )(--?[a-z][-a-z]*)", text, re.MULTILINE):
            yield f"flag {command} {flag}"


def sphinx_names():
    with tempfile.TemporaryDirectory() as source, docutils_namespace():
        output, settings = f"{source}/output", {"extensions": ["sphinx_bst"]}
        app = Sphinx(source, None, output, output, "dummy", settings, status=None, warning=None)
        for name in app.config.values:
            if name.startswith(("bst_", "bibtex_")):
                yield f"setting {name}"
        for domain in ("cite", "footcite"):
            yield from (f"role {domain}:{role}" for role in app.env.get_domain(domain).roles)
        for name in ("bibliography", "footbibliography"):
            directive, _ = directives.directive(name, None, None)
            yield from (f"directive {name} :{option}:" for option in directive.option_spec or ())


def public_names():
    """Return one line for each name, such as ``flag render --style``."""
    codes = (f"code {code}" for code in diagnostic_codes())
    limits = (f"limit {name}" for name in Limits._fields)
    return sorted({*python_names(), *flags(), *sphinx_names(), *codes, *limits})


if __name__ == "__main__":
    print(*public_names(), sep="\n")
