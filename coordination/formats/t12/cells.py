"""One antenna of one T12 notice, as a cell."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from coordination.formats.notices import Action, Target, incomplete_target
from coordination.formats.reading import Reading
from coordination.formats.sheets.meanings import DIPOLE_GAIN_DBI, MEANINGS, radiated_dbw
from coordination.formats.t12.remarks import Remarks
from coordination.formats.t12.sections import Entry, Section
from coordination.formats.t12.values import (
    DECIMALS,
    ONE_SECOND_DEG,
    format_bandwidth,
    parse_bandwidth,
    references_of,
    rounded,
    short_site_name,
)
from coordination.formats.values import Unreadable, Value, parse_number
from coordination.rules.cell_checks import LTE_PCIS, RANGES
from coordination.rules.cells import ITEMS
from coordination.rules.faults import Fault
from coordination.rules.text import gettext as _

Parser = Callable[[Value], Any]

_TILT_ROUNDING_DEG = 0.05 + 1e-6

_NOTICE_KEYS = {
    "t_adm_ref_id": "cell_id",
    "t_site_name": "site_name",
    "t_ctry": "country",
    "t_lat": "latitude",
    "t_long": "longitude",
    "t_freq_assgn": "frequency_mhz",
    "t_d_inuse": "in_service",
}
_ANTENNA_KEYS = {
    "t_azm_max_e": "azimuth_deg",
    "t_bmwdth": "beamwidth_deg",
    "t_hgt_agl": "antenna_height_m",
    "t_polar": "polarisation",
    "t_eff_hgtmax": "effective_height_m",
}
_TARGET_KEYS = {
    "t_trg_adm_ref_id": "cell_id",
    "t_trg_freq_assgn": "frequency_mhz",
    "t_trg_lat": "latitude",
    "t_trg_long": "longitude",
}


def line_for(column: str) -> str:
    """The line by which a notice gives an item, to tell someone what to add."""
    keys = {item: key for key, item in (_NOTICE_KEYS | _ANTENNA_KEYS).items()} | {
        "bandwidth_mhz": "t_bdwdth_cde",
        "erp_dbw": "t_pwr_dbw",
        "gain_dbi": "t_gain_max",
        "coverage_radius_km": "t_radius",
    }
    example = "LTE" if column == "technology" else "…"
    return f"“{keys[column]}=…”" if column in keys else f"“t_remarks={column}: {example}”"


@dataclass
class CellDraft:
    """Gathers a cell's items, and tells the reading what is wrong with them."""

    reading: Reading
    notice: Section
    antenna: Section
    items: dict[str, Any] = field(default_factory=dict)
    unreadable: set[str] = field(default_factory=set)

    def read_keys(self) -> None:
        for key, column in _NOTICE_KEYS.items():
            self._set(column, self.value(self.notice, key, MEANINGS[column].parse, column))
        for key, column in _ANTENNA_KEYS.items():
            section = self.antenna if key in self.antenna.keys else self.notice
            self._set(column, self.value(section, key, MEANINGS[column].parse, column))
        self._set(
            "bandwidth_mhz",
            self.value(self.notice, "t_bdwdth_cde", parse_bandwidth, "bandwidth_mhz"),
        )
        if self.antenna.text("t_ant_dir").upper() == "ND":
            self.items.pop("azimuth_deg", None)
        radii = [
            self.value(area, "t_radius", parse_number, "coverage_radius_km")
            for area in self.antenna.sections("RX_STATION")
        ]
        self._set("coverage_radius_km", max((r for r in radii if r is not None), default=None))
        self._read_power()

    def read_remarks(self, remarks: Remarks, place: int, antennas: int) -> None:
        """`place` is this antenna's among the notice's, for remarks that list a code for each."""
        stated = {
            meaning.column: self._parsed(entry, name, meaning.parse, meaning.column)
            for name, entry in remarks.stated.items()
            if (meaning := MEANINGS.get(name)) and meaning.column in ITEMS
        }
        self._set("operator", stated.pop("operator", None))
        for column, value in stated.items():
            if value is not None:
                self._refine(column, value)
        self._read_tilt()
        for key, entries in remarks.mentioned.items():
            if MEANINGS[key].column not in self.items:
                self._read_mentions(key, entries, place, antennas)
        if remarks.mentioned and "technology" not in self.items:
            self._infer_technology()

    def target(self, action: Action, remarks: Remarks) -> Target | None:
        if action is Action.ADD:
            return None
        named = {
            item: value
            for key, item in _TARGET_KEYS.items()
            if (value := self.value(self.notice, key, MEANINGS[item].parse)) is not None
        }
        for item in ("operator", "cell_id"):
            _line, exact = remarks.stated.get(f"target_{item}", (0, ""))
            references = references_of(exact, named.get("operator", ""))
            if exact and (item == "operator" or named.get("cell_id") in references):
                named[item] = exact
        target = Target(**named)
        if not target.is_complete:
            self._fault(incomplete_target(), "t_trg_adm_ref_id", self.notice.line)
        return target

    def value(self, section: Section, key: str, parse: Parser, column: str = "") -> Any:
        entries = section.keys.get(key)
        if not entries:
            return None
        first_line, first_value = entries[0]
        for line, value in entries:
            if value != first_value:
                cause = _("Line %(line)d gives this key another value.") % {"line": first_line}
                return self._fault(cause, key, line, column)
        return self._parsed(entries[0], key, parse, column)

    def _read_power(self) -> None:
        gain = self.value(self.antenna, "t_gain_max", parse_number, "gain_dbi")
        if gain is not None:
            gain = self._converted(gain, "t_gain_type", {"D": DIPOLE_GAIN_DBI, "I": 0}, "gain_dbi")
            self._set("gain_dbi", gain)
        if "t_pwr_dbw" in self.antenna.keys:
            radiated = self.value(self.antenna, "t_pwr_dbw", parse_number, "erp_dbw")
            if radiated is not None:
                offsets = {"E": 0, "I": -DIPOLE_GAIN_DBI}
                self._set("erp_dbw", self._converted(radiated, "t_pwr_eiv", offsets, "erp_dbw"))
        elif gain is not None:
            fed = self.value(self.antenna, "t_pwr_ant", parse_number, "erp_dbw")
            self._set("erp_dbw", None if fed is None else radiated_dbw(fed, gain))

    def _converted(
        self, decibels: float, key: str, offsets: dict[str, float], column: str
    ) -> float | None:
        """A missing reference is taken as the one that gives the stronger field."""
        kind = self.antenna.text(key).upper()
        if not kind:
            kind = max(offsets, key=offsets.__getitem__)
            cause = _("This key is missing, and was taken as %(kind)s, the stronger reading.")
            self._warn(cause % {"kind": kind}, key, self.antenna.line)
        if kind not in offsets:
            cause = _("This must be one of %(choices)s.") % {"choices": ", ".join(offsets)}
            return self._fault(cause, key, self.antenna.line, column)
        return round(decibels + offsets[kind], 9) if offsets[kind] else decibels

    def _read_tilt(self) -> None:
        """t_elev is the whole tilt. Only remarks can say how much of it is mechanical."""
        elevation = self.value(self.antenna, "t_elev", parse_number, "downtilt_deg")
        if elevation is None:
            return
        mechanical = self.items.get("mechanical_downtilt_deg")
        electrical = 0 - elevation if mechanical is None else round(0 - elevation - mechanical, 9)
        has_remark = "downtilt_deg" in self.items
        if has_remark or mechanical is not None:
            if abs(self.items.get("downtilt_deg", 0) - electrical) < _TILT_ROUNDING_DEG:
                return
            if has_remark:
                self._warn(_overruled(), "downtilt_deg", self.notice.line)
        self.items["downtilt_deg"] = electrical

    def _refine(self, column: str, exact: Any) -> None:
        """A remark may add to its key's precision, but the key wins where they disagree."""
        if column not in self.items or self._rounds_to(column, exact, self.items[column]):
            self.items[column] = exact
        else:
            self._warn(_overruled(), column, self.notice.line)

    def _rounds_to(self, column: str, exact: Any, keyed: Any) -> bool:
        if column in ("latitude", "longitude"):
            return bool(abs(exact - keyed) <= ONE_SECOND_DEG)
        if column == "bandwidth_mhz":
            return 0 < exact <= RANGES[column].most and keyed == parse_bandwidth(
                format_bandwidth(exact)
            )
        if column == "site_name":
            return bool(keyed == short_site_name(exact))
        if column == "cell_id":
            return keyed in references_of(exact, self.items.get("operator", ""))
        if column in DECIMALS and RANGES[column].least <= exact <= RANGES[column].most:
            return keyed in (exact, rounded(column, exact))
        return bool(exact == keyed)

    def _read_mentions(self, key: str, entries: list[Entry], place: int, antennas: int) -> None:
        meaning = MEANINGS[key]
        if len({value.upper() for _line, value in entries}) == 1:
            entry = entries[0]
        elif len(entries) == antennas:
            entry = entries[place]
            cause = _("The remarks give one value for each antenna. They were taken in order.")
            self._warn(cause, key, self.notice.line)
        else:
            cause = _("The remarks give several values, so none was taken.")
            self._warn(cause, key, self.notice.line)
            return
        self._set(meaning.column, self._parsed(entry, "t_remarks", meaning.parse, meaning.column))

    def _infer_technology(self) -> None:
        if ("pci" in self.items) == ("code_group" in self.items):
            return
        pci = self.items.get("pci")
        technology = "UMTS" if pci is None else "LTE" if pci <= LTE_PCIS.most else "NR"
        self.items["technology"] = technology
        cause = _("The notice names no technology. From its code, it was taken as %(technology)s.")
        self._warn(cause % {"technology": technology}, "technology", self.notice.line)

    def _parsed(self, entry: Entry, key: str, parse: Parser, column: str) -> Any:
        line, text = entry
        try:
            return _cached(parse, text)
        except Unreadable as error:
            return self._fault(str(error), key, line, column)

    def _set(self, column: str, value: Any) -> None:
        if value is not None:
            self.items[column] = value

    def _fault(self, cause: str, key: str, line: int, column: str = "") -> Any:
        self.reading.faults.append(Fault(cause, key, line, self.reading.file))
        if column:
            self.unreadable.add(column)

    def _warn(self, cause: str, key: str, line: int) -> None:
        self.reading.warnings.append(Fault(cause, key, line, self.reading.file))


@lru_cache(maxsize=4096)
def _cached(parse: Parser, text: str) -> Any:
    """Most values recur in notice after notice."""
    return parse(text)


def _overruled() -> str:
    return _("A remark disagrees with the notice's own key for this. The key was used.")
