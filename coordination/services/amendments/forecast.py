"""Which cells on file would change verdict under other terms. The register does not change."""

from datetime import date, timedelta

from django.db.models import F, QuerySet
from django.utils import timezone

from coordination.models.amendments import Amendment, Forecast, VerdictChange
from coordination.models.arrangements import ArrangementVersion
from coordination.models.office import Office
from coordination.models.register import RegisteredCell
from coordination.rules.arrangement import Arrangement
from coordination.rules.bands import Band
from coordination.rules.verdict import Verdict
from coordination.services.agreed_levels import agreed_levels_on
from coordination.services.arrangements import check_can_be_added
from coordination.services.assessments import assessor_under
from coordination.services.background import enqueue
from coordination.services.record import writing
from coordination.services.register.finding import current_cells

# Up to this many are judged while the user waits; more go to the background, this many a job.
CELLS_AT_ONCE = 100
# How long an administrator can come back to a trial.
KEPT_FOR = timedelta(days=30)


def start_forecast(amendment: Amendment) -> None:
    """Replaces any earlier forecast. May do radio work, so keep it out of transactions."""
    with writing():
        Forecast.objects.filter(amendment=amendment).delete()
        forecast = _saved(Forecast(amendment=amendment))
    _begin(forecast)


def start_trial(terms: Arrangement, in_force_from: date | None = None) -> Forecast:
    """The forecast for an arrangement that is yet to be added."""
    with writing():
        check_can_be_added(terms, in_force_from or terms.signed_on)
        Forecast.objects.filter(amendment=None, finished_at__lt=timezone.now() - KEPT_FOR).delete()
        trial = Forecast(tried_terms=terms.model_dump(mode="json"), tried_from=in_force_from)
        _saved(trial)
    _begin(trial)
    return trial


def _saved(forecast: Forecast) -> Forecast:
    forecast.total = _affected(forecast).count()
    forecast.save()
    return forecast


def _begin(forecast: Forecast) -> None:
    if forecast.total <= CELLS_AT_ONCE:
        continue_forecast(forecast.pk)
    else:
        enqueue(continue_forecast, forecast.pk)


def resume_forecasts() -> None:
    """Finds what a lost job left undone."""
    for pk in Forecast.objects.filter(finished_at=None).values_list("pk", flat=True):
        enqueue(continue_forecast, pk)


def continue_forecast(pk: int) -> None:
    forecast = Forecast.objects.filter(pk=pk, finished_at=None).first()
    if forecast is None:
        return
    waiting = _affected(forecast).filter(pk__gt=forecast.last_judged_pk)
    rows = list(waiting.order_by("pk")[: CELLS_AT_ONCE + 1])
    batch, is_last = rows[:CELLS_AT_ONCE], len(rows) <= CELLS_AT_ONCE
    verdicts = _verdicts_under(forecast, batch)
    with writing():
        # Of two jobs that judged the same batch, only one finds the forecast as it read it.
        as_read = Forecast.objects.filter(
            pk=pk, last_judged_pk=forecast.last_judged_pk, finished_at=None
        )
        if not as_read.update(
            judged=F("judged") + len(batch),
            last_judged_pk=batch[-1].pk if batch else forecast.last_judged_pk,
            finished_at=timezone.now() if is_last else None,
        ):
            return
        VerdictChange.objects.bulk_create(
            VerdictChange(forecast=forecast, cell=row, before=row.verdict, after=verdict)
            for row, verdict in zip(batch, verdicts, strict=True)
            if verdict != row.verdict
        )
        if not is_last:
            enqueue(continue_forecast, pk)


def _affected(forecast: Forecast) -> QuerySet[RegisteredCell]:
    """Either party's cells toward the other, or toward nobody yet, in the old band or the new."""
    old = forecast.old_terms
    edges = [*old.transmit_band_mhz, *(forecast.new_terms or old).transmit_band_mhz]
    return current_cells(block=Band(min(edges), max(edges))).filter(
        country__in=old.countries, neighbour__in=[*old.countries, ""]
    )


def _verdicts_under(forecast: Forecast, rows: list[RegisteredCell]) -> list[Verdict]:
    """With the operator arrangements valid today, so that no lapse is put down to the amendment."""
    old, today = forecast.old_terms, Office.current().today()
    day = max(forecast.day, today)
    arrangements = [
        version.terms
        for version in ArrangementVersion.objects.in_force(day).exclude(key=old.key)
        if set(version.terms.countries) == set(old.countries)
    ]
    if forecast.new_terms:
        arrangements.append(forecast.new_terms)
    assessed = assessor_under(arrangements).judge(
        [row.cell for row in rows], agreed_levels_on(today)
    )
    return [toward_the_other.judgement.verdict for [toward_the_other] in assessed]
