"""A stranger's HTML, cut down to text and its structure: no picture, style, form or script."""

import nh3
from django.utils.safestring import SafeString, mark_safe

# The time that parsing takes grows with the square of the nesting.
MOST_TAGS = 20_000

_CLEANER = nh3.Cleaner(
    tags={
        *("a", "b", "strong", "i", "em", "u", "s", "del", "ins", "sub", "sup", "code", "pre"),
        *("p", "div", "br", "hr", "blockquote", "ul", "ol", "li", "h1", "h2", "h3", "h4"),
        *("table", "caption", "thead", "tbody", "tfoot", "tr", "th", "td"),
    },
    clean_content_tags={"script", "style", "title"},
    attributes={"*": set(), "a": {"href"}, "td": {"colspan", "rowspan"}, "th": {"colspan"}},
    url_schemes={"https", "http", "mailto"},
    url_relative="deny",
    link_rel="noopener noreferrer nofollow",
)


def safe_html(html: str) -> SafeString:
    """Empty where it is too involved to show."""
    return mark_safe(_CLEANER.clean(html).strip() if html.count("<") <= MOST_TAGS else "")
