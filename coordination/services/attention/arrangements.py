from collections.abc import Iterable
from datetime import date, timedelta

from django.utils.translation import gettext as _

from coordination.models.accounts import Role
from coordination.models.amendments import Amendment
from coordination.models.arrangements import ArrangementVersion
from coordination.models.consents import Consent
from coordination.models.office import Office
from coordination.rules.amendments import Progress
from coordination.rules.consents import Stance, stance_of
from coordination.services.amendments.letters import unissued
from coordination.services.arrangements import gaps_of
from coordination.services.attention.item import Item, Risk

WARNING_DAYS = 30


def items(today: date) -> Iterable[Item]:
    for gap in gaps_of(ArrangementVersion.objects.in_force(today)):
        yield Item(
            risk=Risk.HELD_UP,
            title=gap.version.terms.short_title,
            detail=gap.text,
            action=_("Complete the set-up"),
            url=gap.version.get_absolute_url(),
            role=Role.ADMINISTRATOR,
        )
    proposed = Amendment.objects.filter(progress=Progress.PROPOSED).prefetch_related("consents")
    # One that is not issued yet has its line among the letters.
    for amendment in proposed.exclude(pk__in=unissued().values("pk")).order_by("asked_for"):
        if amendment.needs_consent:
            detail = _("It cannot take effect until both administrations have consented.")
        else:
            detail = _("The notice does not run until it has been sent.")
        ours = stance_of(Consent.that_count(amendment), Office.current().country)
        role = Role.APPROVER if amendment.needs_consent and ours is Stance.WAITING else Role.OFFICER
        yield _item(amendment, Risk.ROUTINE, detail, role, in_digest=False)
    soon = today + timedelta(days=WARNING_DAYS)
    for amendment in Amendment.objects.filter(progress=Progress.SETTLED, effective_on__lte=soon):
        detail = _("It takes effect on %(date)s. See which cells change verdict.")
        in_digest = (amendment.day - today).days in (WARNING_DAYS, 7, 1)
        yield _item(
            amendment, Risk.DEADLINE_NEAR, detail % {"date": amendment.day}, Role.OFFICER, in_digest
        )


def _item(amendment: Amendment, risk: Risk, detail: str, role: Role, in_digest: bool) -> Item:
    return Item(
        risk=risk,
        title=f"{amendment.reference}: {amendment.measure_label}",
        detail=detail,
        action=_("Open the case"),
        url=amendment.get_absolute_url(),
        due_on=amendment.day,
        role=role,
        in_digest=in_digest,
        case_id=amendment.pk,
    )
