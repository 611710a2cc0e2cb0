from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from coordination.management import base
from coordination.models.accounts import User
from coordination.services import accounts, credentials


class Command(base.OfficeCommand):
    help = "Print a one-time link on which a locked-out user chooses a new password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", help="the user's e-mail address or user name")
        parser.add_argument(
            "--two-step-off", action="store_true", help="also turn off their two-step sign-in"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        user = User.objects.filter(accounts.called(options["name"])).first()
        if user is None:
            raise CommandError(f"No user signs in as {options['name']}.")
        if options["two_step_off"]:
            credentials.remove_second_factor(user, by=None)
        self.stdout.write(credentials.hand_out_password_link(user, by=None))
