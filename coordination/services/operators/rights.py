"""Granting, ending and correcting rights of use. Any of it may be recorded after the fact."""

from dataclasses import dataclass
from datetime import date

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.arrangements import ArrangementVersion
from coordination.models.operators import Operator
from coordination.models.rights import RightOfUse
from coordination.rules.arrangement import Arrangement
from coordination.rules.bands import Band
from coordination.rules.faults import Refusal
from coordination.rules.rights import (
    check_range,
    check_term,
    check_year,
    receive_half,
    remainder,
)
from coordination.services.background import sweep_soon
from coordination.services.operators.directory import record_about
from coordination.services.record import writing


class RightEvent(TextChoices):
    GRANTED = "operator.right_granted", gettext_lazy("Right of use recorded")
    REVOKED = "operator.right_revoked", gettext_lazy("Right of use revoked")
    TRANSFERRED = "operator.right_transferred", gettext_lazy("Right of use transferred")
    CORRECTED = "operator.right_corrected", gettext_lazy("Right of use corrected")
    REINSTATED = "operator.right_reinstated", gettext_lazy("Revocation or transfer undone")
    STRUCK_OUT = "operator.right_struck_out", gettext_lazy("Right of use struck out")


@dataclass(frozen=True, kw_only=True)
class Grant:
    """What a licence says. The receive side may be left to the arrangement's band plan."""

    transmit: Band
    receive: Band | None = None
    first_day: date
    last_day: date | None = None
    exclusive: bool = True
    licence: str = ""


def grant(operator: Operator, terms: Grant, *, by: User | None) -> RightOfUse:
    right = RightOfUse(operator=operator)
    with writing():
        _save_with(right, terms)
        _record(RightEvent.GRANTED, right, by, on=right.first_day)
    return right


def correct(right: RightOfUse, terms: Grant, reason: str, *, by: User) -> None:
    with writing():
        _read_again(right)
        before = _describe(right)
        _save_with(right, terms)
        if _describe(right) == before:
            raise Refusal(_("Nothing was changed."))
        _record(RightEvent.CORRECTED, right, by, f"Was: {before}", reason)


def revoke(right: RightOfUse, lost_on: date, reason: str, *, by: User) -> None:
    """`lost_on` is the first day without the right."""
    with writing():
        _end_early(right, RightOfUse.Ending.REVOKED, lost_on)
        _record(RightEvent.REVOKED, right, by, reason, on=lost_on)


def transfer(
    right: RightOfUse,
    to: Operator,
    lost_on: date,
    reason: str,
    part: Band | None = None,
    *,
    by: User,
) -> None:
    """From `lost_on`, `to` holds the right or `part` of it; the rest stays with its holder."""
    if to == right.operator or to.country != right.operator.country:
        raise Refusal(_("Choose another operator of the same country."), field="to")
    with writing():
        _end_early(right, RightOfUse.Ending.TRANSFERRED, lost_on)
        part = part or right.transmit
        check_range(part, "part")
        if not right.transmit.contains(part):
            message = _("The part must lie within %(band)s.")
            raise Refusal(message % {"band": right.transmit}, field="part")
        _record(RightEvent.TRANSFERRED, right, by, f"{part} goes to {to}.", reason, on=lost_on)
        kept = [(right.operator, band) for band in remainder(right.transmit, part)]
        for holder, band in [(to, part), *kept]:
            successor = RightOfUse(operator=holder, source=right)
            _save_with(successor, _rest_of_term(right, band, lost_on))
            origin = f"Out of the right of {right.operator}."
            _record(RightEvent.GRANTED, successor, by, origin, on=lost_on)


def reinstate(right: RightOfUse, reason: str, *, by: User) -> None:
    """Undo a revocation or transfer that was recorded by mistake, or was overturned."""
    with writing():
        _read_again(right)
        if not right.ending:
            raise Refusal(_("This right has been neither revoked nor transferred."))
        for successor in right.successors.all():
            _remove(successor, reason, by)
        right.ending, right.lost_on = "", None
        _check_no_clash(right)
        right.save()
        _record(RightEvent.REINSTATED, right, by, reason)


def strike_out(right: RightOfUse, reason: str, *, by: User) -> None:
    """For a right that never existed. The record keeps what was entered."""
    with writing():
        _read_again(right)
        if right.source_id:
            raise Refusal(_("This right came from a transfer. Undo the transfer instead."))
        _remove(right, reason, by)


def arrangements_of(country: str) -> list[Arrangement]:
    """The newest text of each that the country is a party to: they give its band plans."""
    newest = {version.key: version.terms for version in ArrangementVersion.objects.all()}
    return [terms for terms in newest.values() if country in terms.countries]


def _save_with(right: RightOfUse, terms: Grant) -> None:
    receive = receive_half(terms.transmit, terms.receive, arrangements_of(right.operator.country))
    check_term(terms.first_day, terms.last_day)
    right.transmit_low_mhz, right.transmit_high_mhz = terms.transmit
    right.receive_low_mhz, right.receive_high_mhz = receive
    right.first_day, right.last_day = terms.first_day, terms.last_day
    right.exclusive, right.licence = terms.exclusive, terms.licence
    _check_lost_within_term(right)
    _check_no_clash(right)
    right.save()


def _rest_of_term(right: RightOfUse, band: Band, first_day: date) -> Grant:
    return Grant(
        transmit=band,
        receive=band.shifted(right.receive_low_mhz - right.transmit_low_mhz),
        first_day=first_day,
        last_day=right.last_day,
        exclusive=right.exclusive,
        licence=right.licence,
    )


def _end_early(right: RightOfUse, ending: RightOfUse.Ending, lost_on: date) -> None:
    _read_again(right)
    if right.ending:
        raise Refusal(_("This right has already been revoked or transferred."))
    check_year(lost_on, "lost_on")
    right.ending, right.lost_on = ending, lost_on
    _check_lost_within_term(right)
    right.save()


def _remove(right: RightOfUse, reason: str, by: User) -> None:
    if right.ending:
        message = _("First undo the revocation or transfer of the right of %(right)s.")
        raise Refusal(message % {"right": right})
    _record(RightEvent.STRUCK_OUT, right, by, reason)
    right.delete()


def _read_again(right: RightOfUse) -> None:
    try:
        right.refresh_from_db()
    except RightOfUse.DoesNotExist:
        raise Refusal(_("This right has been struck out.")) from None


def _check_lost_within_term(right: RightOfUse) -> None:
    if right.lost_on and not right.first_day <= right.lost_on <= (right.last_day or date.max):
        message = _("A revocation or transfer on %(date)s lies outside the term of the right.")
        raise Refusal(message % {"date": right.lost_on}, field="lost_on")


def _check_no_clash(right: RightOfUse) -> None:
    """Sound only inside `writing()`, which lets no second writer in."""
    others = RightOfUse.objects.filter(operator__country=right.operator.country)
    for other in others.exclude(pk=right.pk).select_related("operator"):
        if right.holding.clashes_with(other.holding):
            message = _(
                "Two exclusive rights cannot overlap. From %(date)s this one would share "
                "frequencies with that of %(other)s."
            )
            raise Refusal(message % {"date": max(right.first_day, other.first_day), "other": other})


def _record(
    kind: RightEvent, right: RightOfUse, by: User | None, *remarks: str, on: date | None = None
) -> None:
    text = "\n".join((_describe(right), *remarks))
    record_about(right.operator, kind, by=by, text=text, effective_on=on)
    sweep_soon()  # An operator arrangement may stand or fall by this.


def _describe(right: RightOfUse) -> str:
    term = f"to {right.last_day}" if right.last_day else "with no last day"
    kind = "exclusive" if right.exclusive else "not exclusive"
    licence = f", licence {right.licence}" if right.licence else ""
    return f"{right}, {kind}, from {right.first_day} {term}{licence}."
