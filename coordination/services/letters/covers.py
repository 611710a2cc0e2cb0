"""What staff add to one letter: covering text, copies, attachments, references and signatory."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.base import folded
from coordination.models.cases import Case
from coordination.models.files import StoredFile
from coordination.models.letters import Cover
from coordination.models.office import Contact, Office
from coordination.models.operators import Operator
from coordination.models.paperwork import Paperwork
from coordination.models.requests import RequestedCell
from coordination.rules.faults import Refusal
from coordination.services import files
from coordination.services.cases import check_edition
from coordination.services.letters.kinds import C, kind_of, the_neighbour
from coordination.services.record import writing

# Base64 adds a third, and few mail servers take more than 25 MB.
MOST_ATTACHED_MB = 15
MOST_COPIES = 10
ITEMS = ("note", "cc", "our_ref", "your_ref", "signatory_name", "signatory_title")


def cover_of(purpose: str, case: Case) -> Cover:
    """The one that is saved, or else what a letter gets when nobody adds anything."""
    return case.covers.filter(purpose=purpose).first() or plain_cover(purpose, case)


def cover_for(purpose: str, case: Case) -> Cover:
    """That of a letter which follows from an act: a saved one counts only once it is approved."""
    return Cover.approved(case, purpose) or plain_cover(purpose, case)


def plain_cover(purpose: str, case: Case) -> Cover:
    """It quotes the neighbour's last reference, and ours too where nobody can give a new one."""
    kind, office = kind_of(purpose), Office.current()
    cover = Cover(case=case, purpose=purpose)
    cover.signatory_name, cover.signatory_title = office.signatory_name, office.signatory_title
    if kind.to is the_neighbour:
        contacts = Contact.objects.filter(country=case.neighbour).values("email")
        earlier = case.outgoing_mail.filter(to__in=contacts)
        cover.your_ref = _last(earlier, "your_ref") or getattr(case, "their_reference", "")
        cover.our_ref = "" if kind.role or kind.drafted else _last(earlier, "our_ref")
    return cover


def keep_cover(
    purpose: str,
    case: Case,
    *,
    kept: Sequence[StoredFile] = (),
    uploads: Sequence[tuple[str, bytes]] = (),
    submitted_by: User | None = None,
    approved: bool = False,
    **items: Any,
) -> None:
    """Save the ITEMS given, with the `kept` attachments and the `uploads`, for the next letter.

    Submitting a cover unchanged leaves its first submitter, who would otherwise be free to send it.
    """
    _check_copies(purpose, case, items.get("cc", ()))
    size = sum(file.size for file in kept) + sum(len(content) for _name, content in uploads)
    if size > MOST_ATTACHED_MB * 1024**2:
        message = _("The extra attachments come to more than %(limit)d MB, too much for an e-mail.")
        raise Refusal(message % {"limit": MOST_ATTACHED_MB}, field="uploads")
    with writing():
        check_edition(case)
        check_not_being_made(purpose, case)
        cover = cover_of(purpose, case)
        before = _substance(cover)
        for name, value in items.items():
            setattr(cover, name, value)
        cover.save()
        added = [files.store(name, content) for name, content in uploads]
        cover.attachments.set({(each.name, each.sha256): each for each in (*added, *kept)}.values())
        if submitted_by and (cover.submitted_by is None or _substance(cover) != before):
            cover.submitted_by = submitted_by
        cover.is_approved = approved
        cover.save()


def check_not_being_made(purpose: str, case: Case) -> None:
    if Paperwork.unfinished().filter(case=case, purpose=purpose).exists():
        raise Refusal(_("This letter is already approved, and its documents are being made."))


def set_covers_aside(purposes: Sequence[str], case: Case, *, discard: bool) -> None:
    """Make them drafts again, since their act was not done; or `discard` those that it left."""
    covers = case.covers.filter(purpose__in=purposes)
    if discard:
        covers.delete()
    else:
        covers.update(is_approved=False)


def submitted(model: type[C], purpose: str) -> QuerySet[C]:
    """The cases on which someone has put this letter before an approver."""
    waiting = Cover.objects.filter(purpose=purpose, is_approved=False).exclude(submitted_by=None)
    return model.objects.filter(pk__in=waiting.values("case"))


def copies_for(cover: Cover, to: str, all_addressees: Sequence[str]) -> list[str]:
    """An operator's letter is copied only to our own staff, and to that operator's own people."""
    cc = [each for each in cover.cc if each.lower() != to.lower()]
    if not cc or not kind_of(cover.purpose).for_operators:
        return cc
    everyone = {*all_addressees, *Operator.objects.values_list("email", flat=True)}
    theirs = {_domain(to)} - {_domain(each) for each in everyone if each != to}
    return [each for each in cc if _is_ours(each) or _domain(each) in theirs]


def use_up(cover: Cover) -> None:
    """Its letter is written. The case can from now on be found by its references."""
    for is_ours, text in ((True, cover.our_ref), (False, cover.your_ref)):
        if text:
            noted = cover.case.other_references
            noted.get_or_create(is_ours=is_ours, text=text, search_text=folded(text))
    if cover.pk and not kind_of(cover.purpose).keeps_cover:
        cover.delete()


def _check_copies(purpose: str, case: Case, cc: Sequence[str]) -> None:
    if len(cc) > MOST_COPIES:
        raise Refusal(_("Name at most %(most)d addresses.") % {"most": MOST_COPIES}, field="cc")
    kind, outsiders = kind_of(purpose), [each for each in cc if not _is_ours(each)]
    if not kind.for_operators:
        _check_no_competitor_sees(case, outsiders)
        return
    domains = [_domain(each) for each in Operator.objects.values_list("email", flat=True)]
    if kind.also_for_the_neighbour:
        contacts = Contact.objects.filter(country=case.neighbour).values_list("email", flat=True)
        domains += set(map(_domain, contacts))
    for each in outsiders:
        if domains.count(_domain(each)) != 1:
            message = _(
                "%(address)s is neither at this office nor at the domain of one operator, "
                "so it may not see an operator's letter."
            )
            raise Refusal(message % {"address": each}, field="cc")


def _check_no_competitor_sees(case: Case, cc: Sequence[str]) -> None:
    """A letter on our request lists all its cells, so an operator gets a copy only of its own."""
    home = Office.current().country
    cells = RequestedCell.objects.filter(request=case.pk, evidence__country=home)
    names = set(map(folded, cells.values_list("evidence__operator", flat=True))) if cc else set()
    for operator in Operator.objects.filter(country=home).exclude(email=""):
        copied = [each for each in cc if _domain(each) == _domain(operator.email)]
        if copied and names - set(map(folded, operator.all_names)):
            message = _("%(address)s is an operator's, and this request holds another's cells.")
            raise Refusal(message % {"address": copied[0]}, field="cc")


def _is_ours(address: str) -> bool:
    at_the_office = _domain(address) == _domain(Office.current().email)
    return at_the_office or User.objects.filter(is_active=True, email__iexact=address).exists()


def _domain(address: str) -> str:
    return address.rpartition("@")[2].lower()


def _last(mail: QuerySet[Any], column: str) -> str:
    return mail.exclude(**{column: ""}).values_list(column, flat=True).last() or ""


def _substance(cover: Cover) -> list[object]:
    return [*(getattr(cover, name) for name in ITEMS), *(each.sha256 for each in cover.files())]
