from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.utils.translation import gettext

from coordination.rules.text import translate_with
from coordination.site import postgresql


class CoordinationConfig(AppConfig):
    name = "coordination"
    verbose_name = "Borderdesk"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        translate_with(gettext)
        connection_created.connect(postgresql.tune)
