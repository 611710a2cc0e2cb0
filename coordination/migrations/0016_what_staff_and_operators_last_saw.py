from django.db import migrations, models


def note_what_was_told(apps, editor):
    """Where no decision is owed, each operator's newest letter says what now stands."""
    letters = apps.get_model("coordination", "OperatorLetter").objects
    cells = apps.get_model("coordination", "RequestedCell").objects
    settled = letters.filter(decision__request__decision_owed_for=None).order_by("pk")
    newest = {(case, name): pk for pk, case, name in settled.values_list("pk", "decision__request", "operator")}
    for (case, name), pk in newest.items():
        own = cells.filter(request=case, evidence__operator=name).order_by("pk")
        told = [
            [c.pk, c.outcome, str(c.outcome_on), "" if c.outcome == "withdrawn" else c.outcome_text, c.max_erp_dbw]
            for c in own
        ]
        letters.filter(pk=pk).update(outcomes=told)


class Migration(migrations.Migration):

    dependencies = [
        ("coordination", "0015_reopen_passed_reports"),
    ]

    operations = [
        migrations.AddField(
            model_name='case',
            name='staff_edition',
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name='operatorletter',
            name='outcomes',
            field=models.JSONField(default=list),
        ),
        migrations.RunPython(note_what_was_told, migrations.RunPython.noop),
    ]
