from datetime import date

from coordination.models.arrangements import ArrangementVersion
from coordination.rules.measurements import Sample
from coordination.services.interference.measuring import add_measurement
from coordination.services.interference.particulars import Particulars, open_complaint

# On a straight stretch of the border south of Valga, 60 m apart.
ALONG = [(57.76965, 26.03918), (57.76996, 26.03835), (57.77026, 26.03752)]
# 120 m from the first, at right angles to the border.
INLAND = (57.76876, 26.03803)


def reading(place, field=70.0, height=3.0, **more):
    return Sample(
        latitude=place[0], longitude=place[1], height_m=height, field_dbuv_m=field, **more
    )


ENOUGH = tuple(map(reading, ALONG, (72.4, 66.0, 70.9)))


def complaint(readings=ENOUGH, *, by, received=None, **changes):
    """Ours, unless it was `received`."""
    defaults = {"subject": "Dropped calls", "frequency_mhz": 2112.5, "bandwidth_mhz": 5}
    case = open_complaint(
        ArrangementVersion.objects.last(),
        Particulars(**defaults | changes),
        received_on=received and date.fromisoformat(received),
        by=by,
    )
    for each in readings:
        add_measurement(case, each, by=by)
    return case
