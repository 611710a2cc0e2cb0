"""Puts before an officer the reports that were passed as harmless and may have been bounces."""

from django.db import migrations
from django.db.models import Q


def reopen(apps, schema_editor):
    """Only on our requests whose clock still runs. Borderdesk asks for no receipts, so few are."""
    running = apps.get_model("coordination", "Request").objects.filter(
        direction="outgoing", status__in=["open", "held"]
    )
    from_a_daemon = Q(message__sender__regex=r"^(mail(er)?-?daemon|postmaster|microsoftexchange)")
    filings = apps.get_model("coordination", "Filing").objects.filter(
        Q(message__nature="receipt") | (Q(message__nature="auto_reply") & from_a_daemon),
        case__in=running.values("pk"),
    )
    message_ids = list(filings.values_list("message", flat=True))
    filings.update(read_event=None)
    messages = apps.get_model("coordination", "IncomingMessage").objects
    messages.filter(pk__in=message_ids).update(nature="notice", state="unread")


class Migration(migrations.Migration):
    dependencies = [("coordination", "0014_every_folder_and_unclear_reports")]

    operations = [migrations.RunPython(reopen, migrations.RunPython.noop)]
