"""Finds the cells that a MODIFY, SUPPRESS or WITHDRAW notice refers to. Changes nothing."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from django.utils.translation import gettext as _

from coordination.formats.notices import Action, Target
from coordination.formats.reading import Row
from coordination.models.register import CellName, Coordination, RegisteredCell
from coordination.models.requests import RequestedCell
from coordination.rules import likeness
from coordination.rules.faults import Fault
from coordination.rules.outcomes import COORDINATED, Outcome
from coordination.services.register.finding import named_by, present_key
from coordination.services.register.matching import is_one_cell, may_be_one_operator
from coordination.services.requests.earlier_forms import undecided, versions_of

# By a row's place in the files, the key of the cell that staff say it means, or 0 for none.
Choices = Mapping[int, int]


@dataclass(frozen=True)
class Notice:
    """A row of the files, with the cells that it would withdraw, suppress or modify."""

    row: Row
    # Forms that leave the clock.
    pending: Sequence[RequestedCell] = ()
    # Cells that it suppresses or modifies.
    registered: Sequence[RegisteredCell] = ()
    # Agreements that a WITHDRAW gives up.
    agreed: Sequence[Coordination] = ()
    # Where it may mean any of several cells: those cells, and which one staff say that it is.
    candidates: Sequence[RegisteredCell] = ()
    chosen: RegisteredCell | None = None
    is_uncertain: bool = False
    # Cells that it names, and cannot apply to.
    unmoved: Sequence[RegisteredCell] = ()

    @property
    def targets(self) -> Sequence[RequestedCell | RegisteredCell | Coordination]:
        return [*self.pending, *self.registered, *self.agreed]

    @property
    def remarks(self) -> list[Fault]:
        """What it did, or why it did nothing, for where no page shows that beforehand."""
        action = self.row.action
        forms = [f"{cell} ({cell.request})" for cell in self.pending]
        suppressed = self.registered if action is Action.SUPPRESS else ()
        doubted = map(candidate_name, self.candidates if self.is_uncertain else ())
        said = [
            text % {"cells": cells, "action": action}
            for text, concerned in (
                (_("Withdrawn from its request: %(cells)s."), forms),
                (_("Suppressed in the register: %(cells)s."), suppressed),
                (_("The agreement is ended: %(cells)s."), [v.registered for v in self.agreed]),
                (_("This %(action)s notice may mean any of these: %(cells)s."), doubted),
                (unmoved_text(), self.unmoved),
            )
            if (cells := ", ".join(map(str, concerned)))
        ]
        if not said and not action.carries_data:
            text = _("This %(action)s notice names no current cell in the register.")
            said = [text % {"action": action}]
        return [self.row.place(Fault(each)) for each in said]


def candidate_name(cell: RegisteredCell) -> str:
    facing = "" if cell.azimuth_deg is None else f"{cell.azimuth_deg:g}°"
    parts = cell.cell_id, cell.site_name, facing, cell.operator or cell.country
    return " · ".join(filter(None, parts))


def unmoved_text() -> str:
    return _(
        "Not applied to %(cells)s, whose latest request is already refused or withdrawn, or came "
        "after this notice. If it is out of service, suppress it on its page."
    )


def aim(
    rows: Sequence[Row],
    day: date,
    countries: Collection[str],
    *,
    neighbour: str = "",
    choices: Choices | None = None,
) -> list[Notice]:
    """As things stood on `day`. `countries` are searched for a row that names none."""
    found = [_found(row, countries, (choices or {}).get(at)) for at, row in enumerate(rows)]
    versions = versions_of(cell for each in found for cell in each.registered)
    # Where one antenna becomes several, only one of them can go on being that cell.
    taken = {c for n in found for c in n.registered if c.cell_id == n.row.cell.cell_id}
    notices = []
    for notice in found:
        own = {cell: _toward(neighbour, versions[cell.pk]) for cell in notice.registered}
        if notice.row.action is Action.MODIFY:
            notices.append(_modifying(notice, own, day, taken))
        elif notice.row.action is Action.WITHDRAW:
            notices.append(_withdrawing(notice, own, day))
        else:
            notices.append(_suppressing(notice, own, day))
    return notices


_Versions = Mapping[RegisteredCell, list[Coordination]]


def _modifying(notice: Notice, own: _Versions, day: date, taken: set[RegisteredCell]) -> Notice:
    if not own:
        return notice
    cell = notice.row.cell
    # Other programs write no operator, and the cell does not lose it for that.
    row = replace(
        notice.row, cell=replace(cell, operator=cell.operator or next(iter(own)).operator)
    )
    free = [each for each in own if each.cell_id == cell.cell_id or each not in taken]
    taken.update(free)
    return replace(notice, row=row, registered=free, pending=_on_the_clock(own, day))


def _withdrawing(notice: Notice, own: _Versions, day: date) -> Notice:
    """It aims at a cell's latest request, so that a second copy undoes nothing more."""
    pending, agreed, unmoved = [], [], []
    for cell, versions in own.items():
        sent = [each for each in versions if _was_made_by(each, day)]
        if forms := undecided(sent, day):
            pending += forms
        # One that still reads pending was coordinated by silence, which no sweep has yet noted.
        elif sent and sent[0].ruling_in_effect.outcome in (*COORDINATED, Outcome.PENDING):
            agreed.append(sent[0])
        else:
            unmoved.append(cell)
    return replace(notice, registered=(), pending=pending, agreed=agreed, unmoved=unmoved)


def _suppressing(notice: Notice, own: _Versions, day: date) -> Notice:
    revived = [cell for cell in own if any((_day_0(each) or day) > day for each in own[cell])]
    gone = [cell for cell in own if cell not in revived]
    pending = undecided((each for cell in gone for each in own[cell]), day)
    return replace(notice, registered=gone, pending=pending, unmoved=revived)


def _on_the_clock(own: _Versions, day: date) -> list[RequestedCell]:
    return undecided((v for versions in own.values() for v in versions if _day_0(v)), day)


def _day_0(version: Coordination) -> date | None:
    return version.requested.request.received_on if version.requested else None


def _was_made_by(version: Coordination, day: date) -> bool:
    return version.requested is None or (_day_0(version) or date.max) <= day


def _toward(neighbour: str, versions: list[Coordination]) -> list[Coordination]:
    if not neighbour:
        return versions
    return [v for v in versions if not v.requested or v.requested.request.neighbour == neighbour]


def _found(row: Row, countries: Collection[str], chosen: int | None) -> Notice:
    if row.action is Action.ADD:
        return Notice(row)
    target = row.target or Target.of(row.cell)
    searched = [row.cell.country] if row.cell.country else countries
    cells = [cell for country in searched for cell in named_by(country, target)]
    if row.action is Action.MODIFY:
        cells = _likeliest(cells, row, target)
    if not _is_certain(cells, row):
        answered = CellName.objects.filter(holder=None, cell_id=target.cell_id)
        remembered = set(answered.values_list("registered", flat=True))
        cells = [cell for cell in cells if cell.pk in remembered] or cells
    if _is_certain(cells, row):
        return Notice(row, registered=cells)
    if meant := [cell for cell in cells if cell.pk == chosen]:
        return Notice(row, registered=meant, candidates=cells, chosen=meant[0])
    return Notice(row, candidates=cells, is_uncertain=chosen != 0)


def _is_certain(cells: Sequence[RegisteredCell], row: Row) -> bool:
    """A notice without data may name a whole site's sectors, but never two operators' cells."""
    if row.action is Action.MODIFY:
        return not cells or is_one_cell(cells)
    return len({(cell.country, cell.operator_key) for cell in cells}) <= 1


def _likeliest(cells: list[RegisteredCell], row: Row, target: Target) -> list[RegisteredCell]:
    """A MODIFY's own data tell the cells of one ID, or of one site, apart."""
    changed = row.cell
    key = present_key(changed.country, changed.operator)
    if not target.operator:
        # Another operator's cell of that ID, unless it is this very antenna under a new owner.
        cells = [
            cell
            for cell in cells
            if may_be_one_operator(key, cell.operator_key) or likeness.same_antenna(changed, cell)
        ]
    tests: list[Callable[[RegisteredCell], bool]] = [
        lambda cell: bool(key) and cell.operator_key == key,
        lambda cell: cell.cell_id == changed.cell_id,
        lambda cell: likeness.may_share_a_site(changed, cell),
        lambda cell: cell.frequency_mhz == changed.frequency_mhz,
        lambda cell: likeness.degrees_apart(changed, cell) < 0.5,
    ]
    for fits in tests:
        cells = list(filter(fits, cells)) or cells
    return cells
