from typing import Any

from django.core.management.base import CommandError

from coordination.management import base
from coordination.services.sweep import sweep


class Command(base.OfficeCommand):
    help = "One pass over the mailbox, the deadlines and the outbox."

    def handle(self, *args: Any, **options: Any) -> None:
        if problems := sweep():
            raise CommandError("\n".join(problems))
