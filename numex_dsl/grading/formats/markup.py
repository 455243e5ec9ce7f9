"""Builds HTML so that text stays text: a string is escaped unless it was made here."""

from html import escape

from numex_dsl.grading.formats.wording import harmless


class Html(str):
    """Markup, which `tag` takes as it is."""


def tag(name: str, *children: str, **attributes: str) -> Html:
    """`class_` stands for `class`, and `data_key` for `data-key`."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(harmless(value))}"'
        for key, value in attributes.items()
    )
    inside = "".join(x if isinstance(x, Html) else escape(harmless(x), False) for x in children)
    return Html(f"<{name}{written}>{inside}</{name}>")
