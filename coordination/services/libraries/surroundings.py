"""What predictions take to stand round the receiver and the transmitter."""

from dataclasses import asdict

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.office import Office
from coordination.radio.setting import Surroundings
from coordination.rules.faults import Refusal
from coordination.services.record import record, writing
from coordination.services.register.judging import judge_all_again

CLUTTER_RANGE_M = 1, 100


class SurroundingsEvent(TextChoices):
    CHANGED = "surroundings.changed", gettext_lazy("Surroundings for predictions changed")


def set_surroundings(surroundings: Surroundings, *, by: User | None) -> None:
    _check(surroundings)
    columns = {
        "receiver_environment": surroundings.environment,
        "receiver_clutter_m": surroundings.receiver_clutter_m,
        "transmitter_clutter_m": surroundings.transmitter_clutter_m,
    }
    with writing():
        if Office.objects.filter(**columns).exists():
            return
        Office.objects.update(**columns)
        text = _described(surroundings)
        record(SurroundingsEvent.CHANGED, by=by, text=text, data=asdict(surroundings))
        judge_all_again("The surroundings for predictions changed")


def _check(surroundings: Surroundings) -> None:
    least, most = CLUTTER_RANGE_M
    for field in ("receiver_clutter_m", "transmitter_clutter_m"):
        height_m = getattr(surroundings, field)
        if height_m is not None and not least <= height_m <= most:
            message = _("Give a height from %(least)d to %(most)d m, or leave this blank.")
            raise Refusal(message % {"least": least, "most": most}, field=field)
    if surroundings.environment == "rural" and surroundings.receiver_clutter_m is not None:
        message = _("In rural surroundings P.1546 takes no height of clutter. Leave this blank.")
        raise Refusal(message, field="receiver_clutter_m")


def _described(surroundings: Surroundings) -> str:
    receiver, transmitter = surroundings.receiver_clutter_m, surroundings.transmitter_clutter_m
    return (
        f"Receivers: {surroundings.environment}{f', clutter {receiver:g} m' if receiver else ''}. "
        f"Clutter at the transmitter: {f'{transmitter:g} m' if transmitter else 'none'}."
    )
