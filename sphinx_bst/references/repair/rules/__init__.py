"""The rules for records, in the order in which they apply."""

from sphinx_bst.references.repair.rule import Rule
from sphinx_bst.references.repair.rules import (
    addresses,
    dates,
    fields,
    identities,
    inheritance,
    markup,
    names,
    specials,
    types,
    visible_links,
)

RULES: tuple[Rule, ...] = (
    # What the entry is, and which field holds what.
    inheritance.empty_crossref,
    inheritance.xdata,
    types.entry_type,
    types.chapter_in_book,
    types.type_keyword,
    fields.placeholder,
    fields.field_name,
    fields.subtitle,
    inheritance.parent_title,
    inheritance.nested_crossref,
    dates.date,
    dates.month,
    fields.edition_word,
    fields.edition_number,
    fields.page_range,
    fields.version_and_publisher,
    fields.addendum,
    # What the fields say.
    markup.double_encoding,
    markup.html_entities,
    markup.html_tags,
    names.name_spaces,
    names.homonym_number,
    names.extended_name,
    names.corporate_name,
    names.name_suffix,
    names.name_separators,
    names.unbraced_accent,
    identities.name_spelling,
    identities.authorless_page,
    # Where the entry leads.
    addresses.doi_spelling,
    addresses.arxiv_number,
    addresses.foreign_eprint,
    addresses.bare_address,
    visible_links.visible_link,
    addresses.url_spelling,
    # What TeX or a change of case would make of the result.
    specials.printed_braces,
    specials.percent_sign,
    specials.dollar_sign,
    specials.bare_specials,
    specials.case_protection,
)
