"""The groups of fields that rules work on."""

NAME_FIELDS = ("author", "editor", "translator")
#: The fields that certainly hold TeX text. Any other may hold a key, a URL or an option.
TEXT_FIELDS = frozenset(
    {
        *("author", "editor", "translator", "collaboration", "bookauthor", "assignee", "holder"),
        *("title", "subtitle", "titleaddon", "shorttitle", "booktitle", "eventtitle", "maintitle"),
        *("journal", "journaltitle", "series", "chapter", "volume", "number", "pages", "edition"),
        *("publisher", "institution", "organization", "school", "address", "location", "venue"),
        *("howpublished", "type", "version", "note", "addendum", "annote", "abstract", "keywords"),
    }
)
