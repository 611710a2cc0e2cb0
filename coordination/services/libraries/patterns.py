"""The library of antenna patterns."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from django.db.models import Q, QuerySet, TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.formats.msi import read_patterns
from coordination.models.accounts import User
from coordination.models.base import folded
from coordination.models.files import StoredFile
from coordination.models.patterns import PatternVersion, pattern_key
from coordination.models.register import RegisteredCell
from coordination.radio.antenna import AntennaPattern
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.services.files import store
from coordination.services.record import record, writing
from coordination.services.register.judging import judge_later

# A file's name and content.
Upload = tuple[str, bytes]


class PatternEvent(TextChoices):
    LOADED = "patterns.loaded", gettext_lazy("Antenna patterns loaded")
    REMOVED = "patterns.removed", gettext_lazy("Antenna pattern removed")


@dataclass(slots=True)
class Loaded:
    """The names of the patterns, by what became of them."""

    added: list[str] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)


def load_patterns(uploads: Sequence[Upload], *, by: User | None) -> Loaded:
    """All or none. A pattern replaces the one of its name, for assessments from now on."""
    found = [(_unsaved(pattern), upload) for pattern, upload in _read_all(uploads)]
    loaded = Loaded()
    files: dict[Upload, StoredFile] = {}
    digests: dict[str, str] = {}
    outdated: list[str] = []
    with writing():
        for version, upload in found:
            current = PatternVersion.objects.filter(key=version.key, is_current=True)
            if current.filter(content=version.content).exists():
                loaded.unchanged.append(version.name)
                continue
            outdated += current.values_list("digest", flat=True)
            replaces = current.update(is_current=False)
            (loaded.replaced if replaces else loaded.added).append(version.name)
            version.file = files[upload] = files.get(upload) or store(*upload)
            version.save()
            digests[version.name] = version.digest
        if digests:
            text = _summary(loaded)
            record(
                PatternEvent.LOADED,
                by=by,
                text=text,
                data={"digests": digests},
                files=list(files.values()),
            )
            judge_later(_cells_awaiting(outdated), "An antenna pattern changed")
    return loaded


def remove_pattern(version: PatternVersion, *, by: User | None) -> None:
    with writing():
        named = Q(evidence__stored_provenance__pattern_name=version.name)
        if count := RegisteredCell.objects.current().filter(named).count():
            message = _("Cells in the register still name this pattern: %(count)d.")
            raise Refusal(message % {"count": count})
        if not PatternVersion.objects.filter(pk=version.pk, is_current=True).update(
            is_current=False
        ):
            raise Refusal(_("This pattern has already been replaced or removed."))
        record(PatternEvent.REMOVED, by=by, text=version.name, data={"digest": version.digest})


def _cells_awaiting(digests: list[str]) -> QuerySet[RegisteredCell]:
    """Those judged with one of these replaced patterns, or perhaps without the one they name."""
    names_one = ~Q(evidence__result__cell__antenna_pattern="")
    without = names_one & Q(evidence__stored_provenance__pattern_digest="")
    return RegisteredCell.objects.current().filter(
        Q(evidence__stored_provenance__pattern_digest__in=digests) | without
    )


def _read_all(uploads: Sequence[Upload]) -> list[tuple[AntennaPattern, Upload]]:
    found: dict[str, tuple[AntennaPattern, Upload]] = {}
    faults: list[Fault] = []
    for name, content in uploads:
        try:
            patterns = read_patterns(content, name)
        except BadInput as error:
            faults += error.faults
            continue
        for pattern in patterns:
            first, _upload = found.setdefault(pattern_key(pattern.name), (pattern, (name, content)))
            if first.digest != pattern.digest:
                cause = _("Two different patterns are named “%(name)s”.")
                faults.append(Fault(cause % {"name": pattern.name}, file=name))
    if faults:
        raise BadInput(faults)
    return list(found.values())


def _unsaved(pattern: AntennaPattern) -> PatternVersion:
    return PatternVersion(
        name=pattern.name,
        key=pattern_key(pattern.name),
        search_text=folded(pattern.name),
        content=pattern.to_json(),
        digest=pattern.digest,
        frequency_mhz=pattern.frequency_mhz,
        gain_dbi=pattern.gain_dbi,
        tilt_deg=pattern.tilt_deg,
    )


def _summary(loaded: Loaded) -> str:
    parts = {"Added": loaded.added, "Replaced": loaded.replaced}
    return "\n".join(f"{verb}: {', '.join(names)}" for verb, names in parts.items() if names)
