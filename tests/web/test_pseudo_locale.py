"""No page shows English to a reader of another language.

The pseudo-locale turns every translated letter into a full-width one. An English word that is
left has not been through the catalogues, unless the demo's invented people typed it.
"""

import ast
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest
from django.utils.translation import trans_real

from coordination.models.accounts import Role, User
from coordination.models.arrangements import ArrangementVersion
from coordination.models.outbox import OutgoingMail
from coordination.rules.permissions import DECLARED
from coordination.services import delivery, demo
from tests.web.inspection import crawl
from tests.web.routes import NO_PAGES

pytestmark = pytest.mark.accessibility

WIDE = {letter: letter + 0xFEE0 for letter in (*range(65, 91), *range(97, 123))}
NOT_TEXT = re.compile(r"(%(?:\(\w+\))?[-+.\d]*[a-z%]|\{\w*\}|<[^>]*>|&\w+;)")
# The same in every language.
NAMES = {"borderdesk"}
WORD = re.compile(r"(?<![\w./@`_-])[A-Za-z][a-z]{2,}(?![\w/@`_-]|\.\w)")


def widened(message):
    parts = NOT_TEXT.split(message.rpartition("\x04")[2])
    return "".join(part if at % 2 else part.translate(WIDE) for at, part in enumerate(parts))


@pytest.fixture
def pseudo_locale(monkeypatch):
    """Latvian, as far as Django knows. A message that has no Latvian stays as it is."""
    catalogue = trans_real.translation("lv")
    known = catalogue._catalog

    def gettext(message):
        return widened(message) if known.get(message) or known.get((message, 0)) else message

    monkeypatch.setattr(catalogue, "gettext", gettext)
    monkeypatch.setattr(catalogue, "ngettext", lambda one, many, count: widened(many))


class Text(HTMLParser):
    """What a page says, but for the parts that it marks as code or with a language of their own."""

    def __init__(self, html):
        super().__init__()
        self.passages, self.skipped = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        is_marked = (tag != "html" and "lang" in given) or given.get("translate") == "no"
        is_marked |= tag in ("script", "code", "pre", "textarea")
        if tag in self.skipped[:1] or (is_marked and not self.skipped):
            self.skipped.append(tag)
        elif not self.skipped:
            self.passages += filter(None, map(given.get, ("aria-label", "placeholder", "title")))

    def handle_endtag(self, tag):
        if tag in self.skipped[:1]:
            self.skipped.pop()

    def handle_data(self, data):
        if not self.skipped:
            self.passages.append(data)


def typed_texts():
    """What the demo's people typed, the subjects of letters, and proper names, longest first."""
    sources = (path.read_text() for path in Path(demo.__file__).parent.glob("*.py"))
    nodes = (node for source in sources for node in ast.walk(ast.parse(source)))
    typed = {x.value for x in nodes if isinstance(x, ast.Constant) and isinstance(x.value, str)}
    typed |= set(OutgoingMail.objects.values_list("subject", flat=True))
    typed |= {*map(str, User.objects.all()), delivery._DEMO_ANSWER.text, "English"}
    typed |= {f"{column}: {value}" for column in DECLARED for value in ("yes", "no")}
    for terms in (each.terms for each in ArrangementVersion.objects.all()):
        typed |= {
            terms.title,
            terms.short_title,
            *(party.administration for party in terms.parties),
        }
    return sorted((each.strip() for each in typed if len(each.strip()) > 3), key=len, reverse=True)


def english_in(html, typed, vocabulary):
    for passage in Text(html).passages:
        rest = " ".join(passage.split())
        if WORD.search(rest):
            for each in typed:
                rest = rest.replace(each, "_")
        if any(word.lower() in vocabulary for word in WORD.findall(rest)):
            yield rest.translate(dict.fromkeys(WIDE.values())).strip()


def vocabulary():
    """The words of the product's own English."""
    messages = [key for key in trans_real.translation("lv")._catalog.keys() if isinstance(key, str)]  # noqa: SIM118
    return {word.lower() for message in messages for word in WORD.findall(message)} - NAMES


def test_no_page_is_left_in_english(db, pseudo_locale, client_of, settings):
    settings.DEMO = True
    demo.stage_everything("an invented password")
    User.objects.update(language="lv")
    client = client_of(User.objects.get(role=Role.ADMINISTRATOR))
    typed, words, found = typed_texts(), vocabulary(), {}

    def inspect(address, html):
        for passage in english_in(html, typed, words):
            found.setdefault(re.sub(r"\d+", "0", passage), f"{address}: {passage}")

    assert len(crawl(client, ["/"], NO_PAGES, inspect)) > 100
    assert not found, "\n".join(found.values())


def test_it_finds_english_and_only_english():
    html = f"<p>{widened('Due %(day)s') % {'day': 'today'}}</p><p lang='en'>Due</p><p>Due Valka</p>"
    assert len(list(english_in(html, [], {"today", "due"}))) == 2
    assert list(english_in(html, ["Due Valka", "today"], {"today", "due"})) == []
