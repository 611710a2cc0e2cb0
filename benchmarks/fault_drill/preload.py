"""Workers are forked with all this imported, so that a restart takes no seconds of CPU."""

from importlib import import_module

import django

django.setup()
for name in ("weasyprint", "celery.bin.celery", "coordination.site.urls", f"{__package__}.worker"):
    import_module(name)
