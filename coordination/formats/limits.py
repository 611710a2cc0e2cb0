"""How much a file may hold. All leave room for a national network of 100,000 cells."""

from coordination.rules.faults import BadInput, Fault
from coordination.rules.text import gettext as _

MEGABYTE = 1_000_000

MOST_FILE_BYTES = 150 * MEGABYTE
MOST_UNPACKED_BYTES = 400 * MEGABYTE
MOST_MEMBERS = 5_000
MOST_ROWS = 150_000
MOST_COLUMNS = 500
MOST_VALUES = 10_000_000


def unreadable_file(filename: str, cause: str, row: int | None = None) -> BadInput:
    return BadInput([Fault(cause, row=row, file=filename)])


def check_size(content: bytes, filename: str, most_bytes: int = MOST_FILE_BYTES) -> None:
    if not content:
        raise unreadable_file(filename, _("The file is empty."))
    if len(content) > most_bytes:
        cause = _("The file is larger than the limit of %(most)g MB.")
        raise unreadable_file(filename, cause % {"most": most_bytes / MEGABYTE})


def too_large_a_table(filename: str) -> BadInput:
    cause = _(
        "The file is past the limit of %(rows)d rows, %(columns)d columns or %(values)d values. "
        "Split it, or delete stray values that lie far from the list."
    )
    limits = {"rows": MOST_ROWS, "columns": MOST_COLUMNS, "values": MOST_VALUES}
    return unreadable_file(filename, cause % limits)
