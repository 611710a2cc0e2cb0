"""An invented office with cases at every stage, made through the real services."""

from django.conf import settings
from django.core.management import call_command
from django.utils import timezone
from django.utils.crypto import salted_hmac

from coordination.models.accounts import Role, User
from coordination.rules.faults import Refusal
from coordination.services import accounts
from coordination.services.demo import (
    arrangements,
    cells,
    incoming,
    interference,
    libraries,
    operators,
    requests,
)
from coordination.services.demo.stage import Stage
from coordination.services.office import set_up
from coordination.services.sweep import sweep

SCENES = (operators, requests, cells, incoming, libraries, interference, arrangements)
FOUNDED_DAYS_AGO = 400


def prepare() -> str:
    """Fill the demo's database, afresh each day, and return how to sign in."""
    if not settings.DEMO:
        raise Refusal("The demo's data is never put into a real office.")
    # Derived from the demo folder's own secret key, so that no two demos share a password.
    password = salted_hmac("demo", "password", algorithm="sha256").hexdigest()[:12]
    stamp = settings.DATA_DIR / "staged-on"
    today = str(timezone.localdate())
    if not (stamp.exists() and stamp.read_text() == today and User.objects.exists()):
        call_command("flush", interactive=False, verbosity=0)
        stage_everything(password)
        stamp.write_text(today)
    return (
        "Demo: the data is invented, is made afresh each day, and no mail is sent.\n"
        f"Sign in as: administrator  Password: {password}\n"
        "The same password opens the accounts viewer, officer and approver."
    )


def stage_everything(password: str) -> None:
    stage = Stage()
    with stage.days_ago(FOUNDED_DAYS_AGO):
        set_up(
            "LVA",
            "coordination@lv.example",
            "coordination@ee.example",
            name="Demo office (invented)",
        )
        for role in Role:
            person = accounts.Person(f"{role}@lv.example", role.title(), username=role.value)
            accounts.create_user(person, role, password=password, by=None)
    for scene in SCENES:
        scene.populate(stage)
    sweep()
