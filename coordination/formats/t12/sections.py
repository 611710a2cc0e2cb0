"""The outer syntax of ITU notice files: nested tags around key=value lines."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from coordination.formats import limits
from coordination.formats.decoding import BALTIC_CODE_PAGES, decode, marked_encoding
from coordination.formats.limits import unreadable_file
from coordination.rules.faults import BadInput, Fault
from coordination.rules.text import gettext as _

_OPENING = re.compile(r"^[ \t]*< ?(?:HEAD|NOTICE) ?>\s*^[ \t]*t_", re.IGNORECASE | re.MULTILINE)
_NOTICE_TAG = re.compile(r"^[ \t]*<NOTICE>", re.IGNORECASE | re.MULTILINE)
_CHARACTER_SET = re.compile(rb"t_char_set[ \t]*=[ \t]*([\w-]+)", re.IGNORECASE)
_TAG = re.compile(r"< ?(/?) ?(\w{1,40}) ?>")
_OUTERMOST = ("HEAD", "NOTICE", "TAIL")
_LINES_A_NOTICE = 70
_MOST_BAD_LINES = 1000
# "nan" is what a script writes for an empty cell of its spreadsheet.
_EMPTY = ("", "nan", "NaN")

# A value, after the number of its line.
Entry = tuple[int, str]


@dataclass(slots=True)
class Section:
    """`keys` holds each key's values in order, without the empty ones."""

    tag: str
    line: int
    keys: dict[str, list[Entry]] = field(default_factory=dict)
    children: list["Section"] = field(default_factory=list)

    def sections(self, tag: str) -> list["Section"]:
        return [child for child in self.children if child.tag == tag]

    def text(self, key: str) -> str:
        return self.keys[key][0][1] if key in self.keys else ""


def is_notice_file(content: bytes) -> bool:
    start = content[:8000].decode(marked_encoding(content) or "ISO-8859-1", "ignore")
    start = start.lstrip("\ufeff").replace("\r", "\n")
    is_archive = content.startswith(b"PK")
    return not is_archive and bool(_NOTICE_TAG.search(start) or _OPENING.search(start))


def charset_of(content: bytes) -> str:
    """The charset to name in a text file's MIME type: what its bytes show, or a notice declares."""
    if marked := marked_encoding(content):
        return marked.replace("-LE", "LE").replace("-BE", "BE")
    is_utf8 = content.decode(errors="ignore").encode() == content
    if is_notice_file(content) and (content.isascii() or not is_utf8):
        declared = _CHARACTER_SET.search(content[:8000])
        return declared[1][:40].decode() if declared else "ISO-8859-1"
    return "UTF-8" if is_utf8 else BALTIC_CODE_PAGES[0]


def read_sections(content: bytes, filename: str, faults: list[Fault]) -> Iterator[Section]:
    """The outermost sections, one at a time. Lines that break the syntax are added to `faults`."""
    file = Section("", 0)
    open_sections = [file]
    keys = file.keys
    bad_lines = 0
    for number, line in enumerate(_lines(content, filename), 1):
        key, equals, value = line.partition("=")
        if equals:
            if (value := value.strip()) not in _EMPTY:
                keys.setdefault(key.strip().lower(), []).append((number, value))
        elif line := line.strip():
            if cause := _follow_tag(line, number, open_sections):
                faults.append(Fault(cause, row=number, file=filename))
                if (bad_lines := bad_lines + 1) == _MOST_BAD_LINES:
                    raise BadInput(faults)
            keys = open_sections[-1].keys
            if len(file.children) > 1:
                yield file.children.pop(0)
    if len(open_sections) > 1:
        cause = _("The file ends inside this <%(tag)s>, so it seems to be cut off.")
        unclosed = open_sections[1]
        faults.append(Fault(cause % {"tag": unclosed.tag}, row=unclosed.line, file=filename))
    yield from file.children


def _lines(content: bytes, filename: str) -> Iterator[str]:
    text = decode(content, filename, [_character_set(content, filename)]).text
    most_lines = limits.MOST_ROWS * _LINES_A_NOTICE
    if max(map(text.count, "\r\n")) > most_lines or text.count("<NOTICE>") > limits.MOST_ROWS:
        raise limits.too_large_a_table(filename)
    # A national network is five million lines, which as a list would take a gigabyte.
    return io.TextIOWrapper(io.BytesIO(text.encode()), "UTF-8")


def _character_set(content: bytes, filename: str) -> str:
    declared = _CHARACTER_SET.search(content[:8000])
    name = declared[1].decode() if declared else "ISO-8859-1"
    try:
        is_known = codecs.lookup(name).name.startswith(
            ("iso8859", "cp", "utf-8", "utf-16", "ascii")
        )
    except LookupError:
        is_known = False
    if not is_known:
        cause = _("The character set %(name).40s is not known.") % {"name": name}
        raise unreadable_file(filename, cause)
    return name


def _follow_tag(line: str, number: int, open_sections: list[Section]) -> str:
    """Opens or closes a section, and returns what is wrong with the line, if anything."""
    found = _TAG.fullmatch(line)
    if not found:
        is_outside = len(open_sections) == 1  # Such as the words of a covering message.
        return "" if is_outside else _("This line is neither a tag nor key=value.")
    tag = found[2].upper()
    innermost = open_sections[-1]
    tags = [section.tag for section in open_sections[:10]]
    if found[1]:
        if tag not in tags:
            return _("This closes a <%(tag)s> that is not open.") % {"tag": tag}
        del open_sections[tags.index(tag) :]
        is_in_order = innermost.tag == tag
    else:
        depth = 1 if tag in _OUTERMOST else tags.index(tag) if tag in tags else len(tags)
        is_in_order = depth == len(open_sections)
        del open_sections[depth:]
        section = Section(tag, number)
        open_sections[-1].children.append(section)
        open_sections.append(section)
    if is_in_order:
        return ""
    cause = _("The <%(tag)s> of line %(line)d has not been closed.")
    return cause % {"tag": innermost.tag, "line": innermost.line}
