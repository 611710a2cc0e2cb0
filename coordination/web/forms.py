"""How every form looks, and the fields that several share."""

from collections.abc import Callable, Collection, Iterator
from datetime import timedelta
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.forms.renderers import TemplatesSetting
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.formats.values import Unreadable
from coordination.rules.faults import Refusal
from coordination.rules.rights import check_year

LARGEST_UPLOAD_MB = 50


class StyledField(forms.BoundField):
    def lost_files(self) -> list[str]:
        """The names of what was attached to a form that is now shown again, with errors."""
        if not (isinstance(self.field, forms.FileField) and self.form.errors and self.data):
            return []
        if self.name in getattr(self.form, "kept_on_the_server", ()):
            return []
        return [each.name for each in (self.data if isinstance(self.data, list) else [self.data])]

    def build_widget_attrs(self, attrs: Any, widget: forms.Widget | None = None) -> dict[str, Any]:
        attrs = super().build_widget_attrs(attrs, widget)
        widget = widget or self.field.widget
        if isinstance(widget, forms.CheckboxInput | forms.RadioSelect):
            classes = ["form-check-input"]
        else:
            classes = ["form-select" if isinstance(widget, forms.Select) else "form-control"]
        if self.errors:
            classes.append("is-invalid")
        return attrs | {"class": " ".join([*classes, widget.attrs.get("class", "")]).strip()}


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"
    bound_field_class = StyledField


class SectionedForm(forms.Form):
    """A long form in groups: `sections` maps each heading to its fields' names."""

    template_name = "forms/sectioned.html"
    sections: dict[Any, tuple[str, ...]]
    # The headings of those that stay folded until they are opened or hold something.
    folded: Collection[Any] = ()

    def grouped_fields(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        for heading, names in self.sections.items():
            yield heading, [self[name] for name in names]

    def shut_sections(self) -> list[Any]:
        return [
            heading
            for heading, fields in self.grouped_fields()
            if heading in self.folded and not any(each.value() or each.errors for each in fields)
        ]


class DayInput(forms.DateInput):
    input_type = "date"


class DayField(forms.DateField):
    widget = DayInput

    def validate(self, value: Any) -> None:
        super().validate(value)
        try:
            check_year(value, "")
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


class AnswerByField(DayField):
    """The day by which an operator is to answer."""

    USUAL = timedelta(days=14)

    def __init__(self) -> None:
        super().__init__(
            label=gettext_lazy("To answer by"), initial=lambda: timezone.localdate() + self.USUAL
        )


class ParagraphField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 3})

    def __init__(self, *, max_length: int = 10_000, **options: Any) -> None:
        super().__init__(max_length=max_length, **options)


class ParsedField(forms.CharField):
    """Typed as it might stand in a file, and read by the same parser."""

    def __init__(self, parse: Callable[[str], object], **options: Any) -> None:
        super().__init__(max_length=300, **options)
        self.parse = parse

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        try:
            return self.parse(text) if text else None
        except Unreadable as error:
            raise forms.ValidationError(str(error)) from None


class UploadField(forms.FileField):
    """Cleans to the file's name and content, which is what services take."""

    def __init__(self, *, largest_mb: int = LARGEST_UPLOAD_MB, **options: Any) -> None:
        super().__init__(**options)
        self.largest_mb = largest_mb

    def clean(self, data: Any, initial: Any = None) -> Any:
        upload: UploadedFile | None = super().clean(data, initial)
        if upload is None:
            return None
        if (upload.size or 0) > self.largest_mb * 1024**2:
            message = _("%(name)s is larger than %(limit)d MB.")
            raise forms.ValidationError(message % {"name": upload.name, "limit": self.largest_mb})
        return upload.name, upload.read()


class _ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class UploadsField(UploadField):
    widget = _ManyFilesInput

    def clean(self, data: Any, initial: Any = None) -> Any:
        clean_one = super().clean
        return [upload for each in data or [None] if (upload := clean_one(each))]
