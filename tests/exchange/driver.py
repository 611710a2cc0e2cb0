"""Runs one office in a process of its own, on a clock that the test moves.

Each line of standard input is a JSON list: a moment, the name of a method, and its arguments.
"""

import io
import json
import sys

import django
import time_machine
from django.core.management import call_command
from django.test import Client

from tests.browsing import Visit


class Office:
    """Staff work through the pages. Models are imported late, once Django is set up."""

    def command(self, *arguments):
        output = io.StringIO()
        call_command(*arguments, stdout=output)
        return output.getvalue()

    def open(self, role, address):
        from coordination.models.accounts import User

        client = Client(HTTP_HOST="127.0.0.1")
        user, _new = User.objects.get_or_create(
            username=role, role=role, email=f"{role}@example.org"
        )
        client.force_login(user)
        self.visit = Visit(client, address)
        return self.visit.text

    def follow(self, label):
        return self.visit.follow(label).text

    def submit(self, changes):
        return self.visit.submit(**changes).text

    def fields(self):
        return list(self.visit.values)

    def draft(self, *cell_ids):
        from tests.requests import draft

        return draft(*cell_ids).reference

    def findings(self):
        """What `list_requests` leaves out."""
        from coordination.models.requests import RequestedCell

        return {
            str(cell): [
                cell.evidence.cell.to_json(),
                [cell.evidence.border_dbuv_m, cell.evidence.inner_dbuv_m, cell.evidence.verdict],
                [str(cell.outcome_on), cell.outcome_text, cell.max_erp_dbw],
            ]
            for cell in RequestedCell.objects.all()
        }


def main():
    django.setup()
    office = Office()
    for line in sys.stdin:
        moment, method, arguments = json.loads(line)
        with time_machine.travel(moment):
            print(json.dumps(getattr(office, method)(*arguments)), flush=True)


if __name__ == "__main__":
    main()
