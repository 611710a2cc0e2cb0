"""Adding measurements to a case, and striking them out."""

from collections.abc import Callable, Sequence
from dataclasses import asdict

from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.formats.measurements import read_measurements
from coordination.models.accounts import User
from coordination.models.complaints import Complaint, Measurement
from coordination.models.geography import current_geography
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.rules.measurements import MOST_MEASUREMENTS, Sample, impossible_values
from coordination.services import files
from coordination.services.cases import changing
from coordination.services.interference.events import ComplaintEvent
from coordination.services.interference.particulars import Uploads, check_open
from coordination.services.record import record

# Further from the border than this, a position is taken for a slip of the keyboard.
FURTHEST_KM = 100


def add_measurement(complaint: Complaint, sample: Sample, *, by: User) -> None:
    if faults := _checker(complaint)(sample):
        raise BadInput(faults)
    _add(complaint, [sample], (), by)


def load_measurements(complaint: Complaint, filename: str, content: bytes, *, by: User) -> int:
    """Returns how many were new: a file may be loaded again after it has grown."""
    samples = read_measurements(content, filename, _checker(complaint))
    return _add(complaint, samples, [(filename, content)], by)


def strike_out(
    complaint: Complaint, measurements: Sequence[Measurement], reason: str, *, by: User
) -> None:
    check_open(complaint)
    with changing(complaint):
        struck = complaint.measurements.filter(
            pk__in=[each.pk for each in measurements], struck_by=None
        )
        if not struck:
            raise Refusal(_("Choose a measurement that still stands."), field="measurements")
        text = "\n".join([reason, *map(str, struck)])
        struck.update(struck_by=record(ComplaintEvent.STRUCK_OUT, case=complaint, by=by, text=text))


def _add(complaint: Complaint, samples: Sequence[Sample], uploads: Uploads, by: User) -> int:
    check_open(complaint)
    with changing(complaint):
        standing = complaint.measurements.filter(struck_by=None)
        # Counted twice, the same readings would pull the median their way.
        # One that was struck out comes back only if it is typed again.
        known = {each.sample for each in (complaint.measurements.all() if uploads else standing)}
        new = [each for each in dict.fromkeys(samples) if each not in known]
        if not new:
            raise Refusal(_("The case already holds these measurements, or struck them out."))
        if len(standing) + len(new) > MOST_MEASUREMENTS:
            message = _("A case holds at most %(most)d measurements.")
            raise Refusal(message % {"most": MOST_MEASUREMENTS})
        added = Measurement.objects.bulk_create(
            Measurement(complaint=complaint, **asdict(each)) for each in new
        )
        record(
            ComplaintEvent.MEASURED,
            case=complaint,
            by=by,
            text=str(added[0]) if len(added) == 1 else f"{len(added)} measurements",
            data={"measurements": [asdict(each) for each in new]},
            files=[files.store(name, content) for name, content in uploads],
        )
    return len(new)


def _checker(complaint: Complaint) -> Callable[[Sample], list[Fault]]:
    geography, countries = current_geography(), complaint.version.terms.countries

    def faults_of(sample: Sample) -> list[Fault]:
        if faults := impossible_values(sample):
            return faults
        if sample.measured_at and sample.measured_at > timezone.now():
            faults.append(Fault(_("This lies in the future. Times are in UTC."), "measured_at"))
        if geography.has_border(*countries):
            km = geography.position_on_border(*countries, *sample.place).distance_m / 1000
            if not km <= FURTHEST_KM:
                cause = _("This is %(km).0f km from the border. Check latitude and longitude.")
                faults.append(Fault(cause % {"km": km}, "latitude"))
        return faults

    return faults_of
