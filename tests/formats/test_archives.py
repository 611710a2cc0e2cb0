import struct
import zipfile

import pytest

from coordination.formats import limits
from coordination.formats.archives import list_members, read_member
from coordination.rules.faults import BadInput
from tests.formats.files import zip_of

FLAGS, UNPACKED_SIZE = 8, 24


def with_directory_field(offset, value):
    content = bytearray(zip_of({"a.csv": "x" * 1000}))
    struct.pack_into("<I", content, content.index(b"PK\x01\x02") + offset, value)
    return bytes(content)


def test_members_are_listed_by_their_bare_names_and_read():
    content = zip_of({"lists/": "", "../../lists/a.csv": "a,b", ".DS_Store": "?"})
    (member,) = list_members(content, "a.zip")
    assert (member.name, member.size) == ("a.csv", 3)
    assert read_member(content, "a.zip", member.path) == b"a,b"


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: with_directory_field(UNPACKED_SIZE, limits.MOST_UNPACKED_BYTES + 1), "400 MB"),
        (lambda: with_directory_field(UNPACKED_SIZE, 10), "damaged"),
        (lambda: with_directory_field(FLAGS, 1), "password"),
        (
            lambda: zip_of(dict.fromkeys(map(str, range(5001)), ""), zipfile.ZIP_STORED),
            "5000 files",
        ),
        (lambda: zip_of({"a.csv": "x"}, zipfile.ZIP_BZIP2), "unusual compression"),
        (lambda: zip_of({"a.csv": "x"})[:-10], "damaged"),
        (lambda: zip_of({"b.csv": "x"}), "holds no a.csv"),
    ],
)
def test_a_bad_archive_is_refused_with_the_cause(make, cause):
    with pytest.raises(BadInput, match=cause):
        read_member(make(), "a.zip", "a.csv")
