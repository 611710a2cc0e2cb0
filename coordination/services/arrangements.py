"""The arrangements on file."""

from datetime import date

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.arrangements import ArrangementVersion
from coordination.rules.arrangement import Arrangement
from coordination.services.record import record, writing


class ArrangementEvent(TextChoices):
    VERSION_ADDED = "arrangement.version_added", gettext_lazy("Arrangement recorded")


def add_version(terms: Arrangement, in_force_from: date, *, by: User | None) -> ArrangementVersion:
    with writing():
        version = ArrangementVersion.objects.create(
            key=terms.key,
            number=ArrangementVersion.objects.filter(key=terms.key).count() + 1,
            stored_terms=terms.model_dump(mode="json"),
            digest=terms.digest,
            in_force_from=in_force_from,
        )
        record(
            ArrangementEvent.VERSION_ADDED,
            by=by,
            text=str(version),
            effective_on=in_force_from,
            data={"digest": version.digest},
        )
    return version
