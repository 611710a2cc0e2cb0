"""Finds the files of heights in a terrain download, among its masks and previews."""

import re
import shutil
import tarfile
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePath, PurePosixPath
from typing import IO, NamedTuple

from coordination.radio.tiles import HGT_NAME, SUFFIXES
from coordination.rules.faults import BadInput, Fault
from coordination.rules.text import gettext as _

TARS = (".tar", ".tar.gz", ".tgz")
MOST_UNPACKED_GB = 8
MOST_MEMBERS = 20_000
SIDE_FOLDERS = {"auxfiles", "preview", "previews", "quicklook", "quicklooks"}
# The last word of a name. Products put these beside their heights, on the same grid.
SIDE_FILE = re.compile(
    r"""(?i:^(mask|preview|browse|quicklook|thumbnail|hillshade)$) | [_.](
        (?i: edm | flm | hem | wbm | ql  # Copernicus
           | num | att | swb | err       # ASTER, SRTM, NASADEM
           | msk | stk                   # ALOS
           | matchtag | count | mad | m(in|ax)date  # ArcticDEM
           | (bit|data|water)?mask | preview | browse | quicklook | thumb(nail)?
           | hillshade | shade | slope | aspect)
        # Copernicus and TanDEM-X. Only in capitals, for "dem_src.tif" may well hold heights.
        | ACM | SRC | AMP | AM2 | COM | COV | LSM | WAM | HAI | HSC | IPM
    )(\ ?\(\d+\))?(\.tiff?|\.TIFF?)?$""",
    re.VERBOSE,
)


def is_side_file(path: PurePath) -> bool:
    """Whether the name, or that of the folder it lies in, says that a file holds no heights."""
    return bool(SIDE_FILE.search(path.stem)) or path.parent.name.lower() in SIDE_FOLDERS


class _Member(NamedTuple):
    path: PurePosixPath
    size: int
    content: IO[bytes]


class Download:
    """What archives hold is unpacked into a folder that lasts as long as this object."""

    def __init__(self) -> None:
        # The names of the masks and previews met so far.
        self.left_out: list[str] = []
        self._scratch: Path | None = None

    def tiles_in(self, path: Path) -> Iterator[Path]:
        """`path` is a tile, an archive or a folder."""
        if not path.is_dir():
            yield from self._of_file(path, PurePath(path.name))
            return
        for file in sorted(path.rglob("*")):
            if _may_be_a_tile(file) or _is_tar(file):
                yield from self._of_file(file, file.relative_to(path))

    def _of_file(self, file: Path, named: PurePath) -> Iterator[Path]:
        if not file.exists():
            yield file
        elif is_side_file(named):
            self.left_out.append(file.name)
        elif _is_tar(file) or file.suffix.lower() == ".zip":
            try:
                yield from self._unpacked(file)
            except (zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError, RuntimeError):
                raise _bad(file, _("This is not a whole, readable zip or tar file.")) from None
        else:
            yield file

    def _unpacked(self, archive: Path) -> list[Path]:
        if _is_one_hgt(archive):
            return [archive]
        files, size, met = [], 0, len(self.left_out)
        for member in _members(archive):
            if is_side_file(member.path):
                self.left_out.append(member.path.name)
                continue
            size += member.size
            if size > MOST_UNPACKED_GB * 2**30:
                cause = _("The archive holds over %(most)d GB. Unpack it, and load the folder.")
                raise _bad(archive, cause % {"most": MOST_UNPACKED_GB})
            files.append(self._new_folder() / member.path.name[-200:])
            with files[-1].open("wb") as copy:
                shutil.copyfileobj(member.content, copy)
        if not files and len(self.left_out) == met:
            raise _bad(archive, _("The archive holds no GeoTIFF and no .hgt file."))
        return files

    def _new_folder(self) -> Path:
        if self._scratch is None:
            self._scratch = Path(tempfile.mkdtemp(prefix="terrain-"))
            weakref.finalize(self, shutil.rmtree, self._scratch, ignore_errors=True)
        return Path(tempfile.mkdtemp(dir=self._scratch))


def _may_be_a_tile(path: PurePath) -> bool:
    return path.suffix.lower() in SUFFIXES and not path.name.startswith(".")


def _is_tar(path: Path) -> bool:
    return path.name.lower().endswith(TARS) and not path.name.startswith(".")


def _is_one_hgt(archive: Path) -> bool:
    """As SRTM is handed out. Such a zip is read, and stored, as it is."""
    if _is_tar(archive):
        return False
    with zipfile.ZipFile(archive) as opened:
        paths = [path for path in map(PurePosixPath, opened.namelist()) if _may_be_a_tile(path)]
    tiles = [path for path in paths if not is_side_file(path)]
    return len(tiles) == 1 and bool(HGT_NAME.fullmatch(tiles[0].name))


def _members(archive: Path) -> Iterator[_Member]:
    """The files that may be tiles. Each can be read until the next is asked for."""
    if _is_tar(archive):
        with tarfile.open(archive) as tar:
            for number, entry in enumerate(tar):
                _refuse_past_limit(archive, number)
                path = PurePosixPath(entry.name)
                if entry.isfile() and _may_be_a_tile(path) and (content := tar.extractfile(entry)):
                    yield _Member(path, entry.size, content)
        return
    with zipfile.ZipFile(archive) as opened:
        _refuse_past_limit(archive, len(opened.infolist()))
        for info in opened.infolist():
            # Some Windows tools write their own separator.
            path = PurePosixPath(info.filename.replace("\\", "/"))
            if _may_be_a_tile(path) and not info.is_dir():
                with opened.open(info) as content:
                    yield _Member(path, info.file_size, content)


def _refuse_past_limit(archive: Path, count: int) -> None:
    if count > MOST_MEMBERS:
        cause = _("The archive holds over %(most)d files.")
        raise _bad(archive, cause % {"most": MOST_MEMBERS})


def _bad(path: Path, cause: str) -> BadInput:
    return BadInput([Fault(cause, file=path.name)])
