"""Writes ITU T12 notices. What T12 has no key for, or rounds, goes into remarks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from urllib.parse import quote

from coordination.formats.notices import Action, Notice, Target
from coordination.formats.sheets.meanings import DIPOLE_GAIN_DBI
from coordination.formats.t12.values import (
    DECIMALS,
    EXACT,
    format_angle,
    format_bandwidth,
    parse_bandwidth,
    plain,
    references_of,
    rounded,
    short_site_name,
)
from coordination.formats.terms import spelt_answer
from coordination.formats.values import format_number
from coordination.rules.cells import DECLARATIONS, CellData

_ONLY_IN_REMARKS = (
    "operator",
    "technology",
    "pci",
    "code_group",
    "latitude",
    "longitude",
    "effective_height_m",
    "polarisation",
    "vertical_beamwidth_deg",
    "antenna_pattern",
    *DECLARATIONS,
)


def write_t12(
    items: Iterable[CellData | Notice], *, administration: str, email: str, sent_on: date
) -> bytes:
    """One notice a cell; a bare cell is an ADD. The values must be possible ones."""
    notices = [Notice.of(item) for item in items]
    operators: dict[str, set[str]] = defaultdict(set)
    for notice in notices:
        operators[notice.cell.cell_id].add(notice.cell.operator)
    head = _keys(
        t_char_set="ISO-8859-1", t_d_sent=sent_on, t_adm=administration, t_email_addr=email
    )
    sections = [_section("HEAD", head)]
    for notice in notices:
        id_is_shared = len(operators[notice.cell.cell_id]) > 1
        sections.append(_section("NOTICE", _notice(notice, id_is_shared)))
    sections.append(_section("TAIL", _keys(t_num_notices=len(notices))))
    return "".join(f"{section}\r\n" for section in sections).encode("ISO-8859-1")


def _notice(notice: Notice, id_is_shared: bool) -> Iterator[str]:
    cell = notice.cell
    reference = references_of(cell.cell_id, cell.operator)[id_is_shared] if cell.cell_id else ""
    yield from _keys(t_notice_type="T12", t_fragment="NTFD_RR")
    if notice.action.carries_data:
        yield from _keys(t_prov="RR11.2")
    yield from _keys(t_action=notice.action.value, t_adm_ref_id=reference)
    if notice.action is not Action.ADD:
        yield from _target(notice.target or Target.of(cell), id_is_shared)
    if notice.action.carries_data:
        yield from _station(cell)
    if reference != cell.cell_id:
        yield from _remarks(cell_id=cell.cell_id)
    if not notice.action.carries_data:
        yield from _remarks(site_name=cell.site_name, operator=cell.operator, country=cell.country)
        return
    yield from _station_remarks(cell)
    yield _section("ANTENNA", _antenna(cell))
    if notice.agreed_by:
        yield _section("COORD", (line for each in notice.agreed_by for line in _keys(t_adm=each)))


def _target(target: Target, id_is_shared: bool) -> Iterator[str]:
    if target.cell_id:
        reference = references_of(target.cell_id, target.operator)[id_is_shared]
        yield from _keys(t_trg_adm_ref_id=reference)
        if reference != target.cell_id:
            yield from _remarks(target_cell_id=target.cell_id)
    else:
        yield from _keys(t_trg_freq_assgn=rounded("frequency_mhz", target.frequency_mhz))
        yield from _position(target, prefix="t_trg")
        yield from _keys(t_trg_stn_cls="FB")
    yield from _remarks(target_operator=target.operator)


def _station(cell: CellData) -> Iterator[str]:
    yield from _keys(
        t_freq_assgn=_keyed(cell, "frequency_mhz"),
        t_bdwdth_cde=cell.bandwidth_mhz and format_bandwidth(cell.bandwidth_mhz),
        t_emi_cls="G7W",
        t_d_inuse=cell.in_service,
        t_site_name=short_site_name(cell.site_name),
        t_ctry=cell.country,
    )
    yield from _position(cell)
    yield from _keys(
        t_stn_cls="FB", t_nat_srv="CP", t_op_hh_fr="00:00", t_op_hh_to="24:00", t_addr_code="A"
    )


def _station_remarks(cell: CellData) -> Iterator[str]:
    columns = list(_ONLY_IN_REMARKS)
    if short_site_name(cell.site_name) != cell.site_name:
        columns.append("site_name")
    bandwidth = cell.bandwidth_mhz
    if bandwidth and parse_bandwidth(format_bandwidth(bandwidth)) != bandwidth:
        columns.append("bandwidth_mhz")
    columns += (each for each in DECIMALS if _keyed(cell, each) != getattr(cell, each))
    if cell.mechanical_downtilt_deg is not None:
        columns += ["downtilt_deg", "mechanical_downtilt_deg"]
    return _remarks(**{column: getattr(cell, column) for column in columns})


def _antenna(cell: CellData) -> Iterator[str]:
    yield from _keys(t_pwr_xyz="Y")
    if cell.erp_dbw is not None and cell.gain_dbi is not None:
        yield from _keys(
            t_pwr_ant=rounded("erp_dbw", cell.erp_dbw + DIPOLE_GAIN_DBI - cell.gain_dbi)
        )
    if cell.erp_dbw is not None:
        yield from _keys(t_pwr_dbw=_keyed(cell, "erp_dbw"), t_pwr_eiv="E")
    if cell.gain_dbi is not None:
        yield from _keys(t_gain_max=_keyed(cell, "gain_dbi"), t_gain_type="I")
    yield from _keys(
        t_ant_dir="ND" if cell.azimuth_deg is None else "D",
        t_azm_max_e=_keyed(cell, "azimuth_deg"),
        t_bmwdth=_keyed(cell, "beamwidth_deg"),
        t_elev=rounded("downtilt_deg", _elevation(cell)),
        t_hgt_agl=_keyed(cell, "antenna_height_m"),
    )
    if cell.coverage_radius_km is not None:
        circle = (
            *_keys(t_geo_type="CIRCLE"),
            *_position(cell),
            *_keys(t_radius=_keyed(cell, "coverage_radius_km")),
        )
        yield _section("RX_STATION", circle)


def _keyed(cell: CellData, column: str) -> float | None:
    return rounded(column, getattr(cell, column))


def _elevation(cell: CellData) -> float | None:
    """Where the beam points, negative downward: both tilts together."""
    if cell.mechanical_downtilt_deg is None:
        return None if cell.downtilt_deg is None else 0 - cell.downtilt_deg
    return 0 - round((cell.downtilt_deg or 0) + cell.mechanical_downtilt_deg, 9)


def _position(place: CellData | Target, prefix: str = "t") -> Iterator[str]:
    if place.longitude is not None:
        yield f"{prefix}_long={format_angle(place.longitude, 3)}"
    if place.latitude is not None:
        yield f"{prefix}_lat={format_angle(place.latitude, 2)}"


def _section(tag: str, lines: Iterable[str]) -> str:
    return "\r\n".join((f"<{tag}>", *lines, f"</{tag}>"))


def _keys(**values: object) -> Iterator[str]:
    for key, value in values.items():
        if value is not None and value != "":
            yield f"{key}={_spelt(value)}"


def _remarks(**values: object) -> Iterator[str]:
    for name, value in values.items():
        if value is not None and value != "":
            yield f"t_remarks={name}: {_spelt(value)}"
            if isinstance(value, str) and plain(value) != value:
                yield f"t_remarks={name}{EXACT}: {quote(value, safe=' ', errors='replace')}"


def _spelt(value: object) -> str:
    if isinstance(value, bool):
        return spelt_answer(value)
    return format_number(value) if isinstance(value, int | float) else plain(str(value))
