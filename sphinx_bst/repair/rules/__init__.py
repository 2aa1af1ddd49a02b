"""The rules for entries, in the order in which they apply. Each module has one subject."""

from sphinx_bst.repair.rule import Rule
from sphinx_bst.repair.rules import (
    dates,
    editions_and_pages,
    entry_types,
    fields,
    labels,
    letter_case,
    markup,
    names,
    related_entries,
    special_characters,
    urls,
    visible_links,
)

RULES: tuple[Rule, ...] = (
    # The type of the entry, and which field holds what.
    related_entries.empty_crossref,
    related_entries.entry_set,
    related_entries.xdata,
    entry_types.entry_type,
    entry_types.chapter_in_book,
    entry_types.type_keyword,
    editions_and_pages.placeholder,
    fields.field_name,
    fields.substitute_field,
    fields.editor_type,
    fields.subtitle,
    related_entries.parent_title,
    fields.main_title,
    related_entries.nested_crossref,
    dates.date,
    dates.year_in_month,
    dates.month,
    editions_and_pages.repeated_word,
    editions_and_pages.edition_number,
    editions_and_pages.page_range,
    fields.version_and_publisher,
    fields.addendum,
    related_entries.cited_title,
    # The text of the fields.
    markup.double_encoding,
    markup.html_entities,
    markup.html_tags,
    special_characters.escaped_quote,
    # Names and labels.
    names.name_spaces,
    names.name_commands,
    names.name_list,
    names.initials,
    names.east_asian_name,
    labels.name_spelling,
    labels.authorless_page,
    labels.bracket_in_label,
    # Links.
    urls.spaced_url,
    urls.doi_spelling,
    urls.several_urls,
    urls.arxiv_number,
    urls.foreign_eprint,
    urls.bare_address,
    visible_links.visible_link,
    visible_links.repeated_doi,
    urls.url_spelling,
    # What TeX or a change of case would do to the result.
    markup.escaped_formula,
    markup.escaped_command,
    markup.printed_braces,
    special_characters.windows_path,
    special_characters.percent_sign,
    special_characters.dollar_sign,
    special_characters.bare_specials,
    letter_case.foreign_title,
    letter_case.case_protection,
    # This runs after all entries have been repaired.
    labels.year_letters,
)

#: The fields that a rule may read even if the style does not declare them. No others are read from
#: the database. So a rule that reads a field that is in no trigger must add it here.
CONSULTED_FIELDS = frozenset(
    {name for each in RULES for trigger in each.triggers for name in trigger.fields}
    | {"archive", "archiveprefix"}
) - {"abstract", "keywords"}  # These are long, and are repaired only for a style that prints them.
