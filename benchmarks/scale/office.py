"""An invented office that grows to any size, the same on every run."""

import random
import re
from datetime import timedelta
from functools import partial

from django.db import connection
from django.test import override_settings
from django.utils import timezone

from benchmarks.installation import set_up_office
from benchmarks.networks import network
from benchmarks.scale import cloning
from benchmarks.scale.stories import LONG_AGO, MAST, REQUESTS_A_ROUND, SITE, STORIES, Story
from coordination.models.accounts import Role, User
from coordination.models.base import folded
from coordination.models.cases import Case
from coordination.models.register import RegisteredCell
from coordination.radio.geography import bundled_geography
from coordination.services.demo import operators
from coordination.services.demo.stage import Stage

YEARS = 7
MASTS = 500
COPIES_AT_ONCE = 2000


class GrowingOffice:
    def __init__(self) -> None:
        self._chance = random.Random(1)
        self._serial = 0
        self._masts = network(bundled_geography(), MASTS)
        stage = Stage()
        # Nobody reads the mailbox in the past, and an unread one would hold each tacit outcome.
        with override_settings(IMAP_URL=""):
            with stage.days_ago(400):
                set_up_office()
                for role in Role:
                    User.objects.create_user(role.value, f"{role}@lva.example", role=role)
            operators.populate(stage)
            self._originals = {
                story: cloning.Original(partial(story.tell, stage)) for story in STORIES
            }
        self._told = dict.fromkeys(STORIES, 1)

    def grow_to(self, requests: int) -> None:
        """The stories that are over come first, oldest first, as they would have been entered."""
        wanted = {story: story.times * requests // REQUESTS_A_ROUND for story in STORIES}
        lacking = [story for story in STORIES for _ in range(wanted[story] - self._told[story])]
        dated = [(story, self._age_of(story)) for story in lacking]
        self._chance.shuffle(dated)
        dated.sort(key=lambda each: each[1], reverse=True)
        copies = [(self._originals[story], self._variation(story, age)) for story, age in dated]
        for start in range(0, len(copies), COPIES_AT_ONCE):
            cloning.add(copies[start : start + COPIES_AT_ONCE])
        self._told = wanted
        if connection.vendor == "postgresql":
            # Autovacuum would have done so long since. Nothing analyses an office's SQLite.
            with connection.cursor() as cursor:
                cursor.execute("VACUUM ANALYZE")

    def _age_of(self, story: Story) -> timedelta:
        return timedelta(days=self._chance.randrange(YEARS * 365) if story.is_over else 0)

    def _variation(self, story: Story, age: timedelta) -> cloning.Variation:
        """A site of its own on its side of the border, named after a town, and a new reference."""
        self._serial += 1
        original, serial = self._originals[story], self._serial
        [country, *_] = original.values_of(RegisteredCell, "country") or ["LVA"]
        mast = self._chance.choice([each for each in self._masts if each.country == country])
        town = self._chance.choice([t for t in bundled_geography().towns if t.country == country])
        names = {SITE: f"{town.name} {serial % 100}", MAST: f"{country[0]}{serial:05}"}
        year = (timezone.now() - age - timedelta(days=LONG_AGO * story.is_over)).year
        for reference in original.values_of(Case, "reference"):
            names[reference] = re.sub(r"\d.*", f"{year}-{serial:05}", reference)
        return cloning.Variation(
            serial=serial,
            earlier_by=age,
            names=names | {folded(old): folded(new) for old, new in names.items()},
            columns={"latitude": mast.latitude, "longitude": mast.longitude},
        )
