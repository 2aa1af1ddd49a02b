"""Directives that make the Sphinx reference from the extension's code."""

import re

from sphinx.pycode import ModuleAnalyzer
from sphinx.util.docutils import SphinxDirective

from sphinx_bst.core.document import plain_text
from sphinx_bst.database.files import sample_database
from sphinx_bst.extension import migration
from sphinx_bst.extension.config import every_setting
from sphinx_bst.extension.resolve.publications.details import BIBLIOGRAPHIC_FIELDS
from sphinx_bst.formatting.citations import FULL, NOCITE, CitationRequest
from sphinx_bst.formatting.citer import Cited
from sphinx_bst.formatting.loading import load
from sphinx_bst.formatting.options import Options
from sphinx_bst.formatting.roles import ROLE_COMMANDS
from sphinx_bst.journal import citation_style as citation_styles
from sphinx_bst.journal.citation_style import (
    FORMAT_KEYS,
    CitationKind,
    CitationStyle,
)


class Table(SphinxDirective):
    header = ()

    def run(self):
        lines = [".. list-table::", "   :header-rows: 1", "   :widths: auto", ""]
        for first, *others in [self.header, *self.rows()]:
            lines += [f"   * - {first}", *(f"     - {cell}" for cell in others)]
        return self.parse_text_to_nodes("\n".join(lines))


class RoleTable(Table):
    header = ("role", "numeric", "author-year")

    def rows(self):
        lists = [sample_in(style) for style in ("plain-web", "authoryear-web")]
        for role, command in ROLE_COMMANDS.items():
            if command not in (FULL, NOCITE):
                key = "plas2005" if command.istitle() else "hale1987"
                request = CitationRequest(command, (Cited(key),))
                # The escaped space keeps "(1987)" from starting an enumerated list.
                texts = (rf"\ {plain_text(works.resolve(request).text)}" for works in lists)
                yield f"``cite:{role}``", *texts


class SettingList(SphinxDirective):
    def run(self):
        lines = []
        for setting in every_setting():
            if setting.new:
                lines += [
                    f".. confval:: bst_{setting.name}",
                    f"   :type: ``{setting.value_type.__name__}``",
                    f"   :default: ``{setting.default!r}``",
                    "",
                ]
                lines += [f"   {setting.help}", ""]
        return self.parse_text_to_nodes("\n".join(lines))


class BibliographicFields(SphinxDirective):
    def run(self):
        names = ", ".join(f"``{name}``" for name in sorted(BIBLIOGRAPHIC_FIELDS))
        return self.parse_text_to_nodes(f"The bibliographic fields are {names}.")


class OldSettingTable(Table):
    header = ("setting", "meaning")

    def rows(self):
        for setting in every_setting():
            if setting.old:
                meaning = f"Used if :confval:`bst_{setting.name}` is unset."
                yield f"``bibtex_{setting.old}``", meaning if setting.new else setting.help


class OldWarningTable(Table):
    header = ("old name", "what it suppresses")

    def rows(self):
        for name, codes in migration.WARNINGS.items():
            yield f"``bibtex.{name}``", ", ".join(f"``{code}``" for code in codes)


class CitationFormatTable(Table):
    header = ("key", "meaning", *(f"``{kind.value}``" for kind in CitationKind))

    def rows(self):
        comments = ModuleAnalyzer.for_module(CitationStyle.__module__).find_attr_docs()
        meaning = ""
        for key, name in FORMAT_KEYS.items():
            # A comment describes its field, and the fields without a comment that follow it.
            if comment := comments.get((CitationStyle.__name__, name)):
                meaning = re.sub(r"`(\w+)`", _as_literals, " ".join(comment))
            values = (getattr(CitationStyle.of(kind=kind), name) for kind in CitationKind)
            defaults = (f"``{value!r}``".replace("\\xa0", " ") for value in values)
            yield f"``{key}``", meaning, *defaults


def _as_literals(name):
    """Return a name in a comment as a literal, or the values of the constant that it names."""
    values = getattr(citation_styles, name[1]) if name[1].isupper() else [name[1]]
    return ", ".join(f"``{value}``" for value in values)


def sample_in(style):
    return load(Options(style=style), [sample_database()]).listing(named=True)


def setup(app):
    app.add_directive("role-table", RoleTable)
    app.add_directive("setting-list", SettingList)
    app.add_directive("bibliographic-fields", BibliographicFields)
    app.add_directive("old-setting-table", OldSettingTable)
    app.add_directive("old-warning-table", OldWarningTable)
    app.add_directive("citation-format-table", CitationFormatTable)
    return {"parallel_read_safe": True}
