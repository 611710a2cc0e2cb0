"""Terrain that was read wrongly, or may be."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from coordination.models.accounts import Role
from coordination.models.events import Event
from coordination.models.terrain import tiles_in_use
from coordination.services.attention.item import Item, Risk
from coordination.services.libraries.terrain_sets import TerrainEvent

CORRECTION_SHOWN_FOR = timedelta(days=30)


def items(today: date) -> Iterator[Item]:
    corrections = Event.objects.filter(kind=TerrainEvent.CORRECTED)
    for event in corrections.filter(recorded_at__date__gt=today - CORRECTION_SHOWN_FOR):
        advice = _(
            "The register is assessed again. Evidence made before then may be wrong: recompute "
            "that of the requests that rest on it."
        )
        yield Item(
            risk=Risk.HELD_UP,
            title=_("Terrain was read wrongly until %(day)s") % {"day": event.recorded_at.date()},
            detail=f"{Truncator(event.text).chars(300)} {advice}",
            action=_("See the terrain"),
            url=reverse("geodata"),
            in_digest=(today - event.recorded_at.date()).days <= 1,
        )
    for tile in tiles_in_use().exclude(doubt=""):
        yield Item(
            risk=Risk.HELD_UP,
            title=_("The terrain tile %(tile)s is doubtful") % {"tile": tile},
            detail=tile.doubt + " " + _("Retire it, or load it again and name its unit."),
            action=_("See the terrain"),
            url=reverse("geodata"),
            role=Role.ADMINISTRATOR,
        )
