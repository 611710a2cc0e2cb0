"""The office's own border lines and territories, in place of the bundled ones."""

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.formats.geojson import revise_geography
from coordination.models.accounts import User
from coordination.models.arrangements import ArrangementVersion
from coordination.models.files import StoredFile
from coordination.models.geography import OwnBorder, current_geography
from coordination.models.office import Office
from coordination.radio.geography import Geography, bundled_geography
from coordination.rules.countries import country_name
from coordination.rules.faults import Refusal
from coordination.services.assessments import keep_geography
from coordination.services.files import store
from coordination.services.record import record, writing
from coordination.services.register.judging import judge_all_again

# A file's name and content.
Upload = tuple[str, bytes]


class BorderEvent(TextChoices):
    LOADED = "border.loaded", gettext_lazy("Own border loaded")
    RESTORED = "border.restored", gettext_lazy("Bundled border restored")


def neighbours() -> dict[str, str]:
    """The name of every other country that the map or an arrangement knows, by its code."""
    names = dict(current_geography().country_names)
    for version in ArrangementVersion.objects.all():
        names |= {party.country: party.country_name for party in version.terms.parties}
    names.pop(Office.current().country, None)
    return {code: country_name(code, name) for code, name in sorted(names.items())}


def load_border(
    neighbour: str,
    *,
    line: Upload | None = None,
    territories: Upload | None = None,
    credit: str = "",
    by: User | None,
) -> OwnBorder:
    """For assessments from now on. Whatever is doubtful about the files is in `warnings`."""
    if neighbour not in neighbours():
        raise Refusal(_("No such neighbour is known."), field="neighbour")
    before, pair = current_geography(), (Office.current().country, neighbour)
    revision = revise_geography(
        before,
        pair,
        line=line and (line[1], line[0]),
        territories=territories and (territories[1], territories[0]),
        credit=credit,
    )
    _check_inner_lines(revision.geography, pair)
    with writing():
        _check_unchanged(before)
        own = OwnBorder.objects.create(
            neighbour=neighbour,
            line=store(*line) if line else None,
            territories=store(*territories) if territories else None,
            credit=credit,
            warnings=list(map(str, revision.warnings)),
            outcome=keep_geography(revision.geography),
        )
        record(
            BorderEvent.LOADED,
            by=by,
            text=f"{'–'.join(pair)}. {credit}".strip(),
            data={"digest": own.outcome.digest},
            files=own.files,
        )
        judge_all_again("The border changed")
    return own


def restore_bundled_border(neighbour: str, *, by: User | None) -> None:
    """What was loaded for other neighbours is laid over the bundled geography afresh."""
    before, home = current_geography(), Office.current().country
    geography, outcomes = bundled_geography(), {}
    for own in OwnBorder.objects.exclude(neighbour=neighbour):
        geography = outcomes[own] = revise_geography(
            geography,
            (home, own.neighbour),
            line=_as_read(own.line),
            territories=_as_read(own.territories),
            credit=own.credit,
        ).geography
    with writing():
        _check_unchanged(before)
        removed, _by_model = OwnBorder.objects.filter(neighbour=neighbour).delete()
        if not removed:
            raise Refusal(_("The office has loaded no border of its own for this neighbour."))
        for own, outcome in outcomes.items():
            own.outcome = keep_geography(outcome)
            own.save()
        text = f"{home}–{neighbour}"
        record(BorderEvent.RESTORED, by=by, text=text, data={"digest": geography.digest})
        judge_all_again("The border changed")


def _as_read(file: StoredFile | None) -> tuple[bytes, str] | None:
    return (file.read(), file.name) if file else None


def _check_inner_lines(geography: Geography, pair: tuple[str, str]) -> None:
    """Without one, every cell would come out as incomplete."""
    terms = [version.terms for version in ArrangementVersion.objects.all()]
    theirs = [each for each in terms if set(each.countries) == set(pair)]
    for km in {km for each in theirs for km in each.inner_lines_km}:
        geography.inner_line(pair[0], pair[1], km)
        geography.inner_line(pair[1], pair[0], km)


def _check_unchanged(before: Geography) -> None:
    if current_geography() != before:
        raise Refusal(_("Someone else changed the border meanwhile. Look at it, and try again."))
