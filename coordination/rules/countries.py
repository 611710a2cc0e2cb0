"""The names of the countries on the bundled map, in the reader's language."""

from coordination.rules.text import gettext as _


def country_name(code: str, otherwise: str = "") -> str:
    """A country that is not on that map is called `otherwise`, or by its code."""
    match code:
        case "LVA":
            return _("Latvia")
        case "EST":
            return _("Estonia")
        case "LTU":
            return _("Lithuania")
        case "RUS":
            return _("Russia")
        case "BLR":
            return _("Belarus")
    return otherwise or code
