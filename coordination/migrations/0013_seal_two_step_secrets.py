from django.db import migrations

from coordination.services.sealing import seal


def seal_all(apps, schema_editor):
    for each in apps.get_model("mfa", "Authenticator").objects.all():
        for name in {"secret", "seed"} & set(each.data):
            each.data[name] = seal(each.data[name])
        each.save(update_fields=["data"])


class Migration(migrations.Migration):
    dependencies = [
        ("coordination", "0012_operator_levels_by_line"),
        ("mfa", "0003_authenticator_type_uniq"),
    ]

    operations = [migrations.RunPython(seal_all, migrations.RunPython.noop)]
