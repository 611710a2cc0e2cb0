"""How much a drill really did, since a quiet one would pass as well."""

from benchmarks.fault_drill.facts import Facts


def figures(facts: Facts) -> dict[str, int]:
    cases, receipts = facts.cases, facts.receipts
    letters = {each.message_id: each.subject for each in receipts}
    return {
        "requests": len(cases),
        "of them sent by Borderdesk": sum(each.story.received_on is None for each in cases),
        "held past the final day": sum(bool(each.days_of("request.held")) for each in cases),
        "replies by mail, each filed once": sum(each.replies_filed == 1 for each in cases),
        "tacit in the end": sum(each.outcome == "tacit" for each in cases),
        "decisions": sum(len(each.decisions) for each in cases),
        "events on requests": sum(len(each.entries) for each in cases),
        "messages delivered": len(letters),
        "of them reminders": sum("Reminder" in subject for subject in letters.values()),
        "repeated copies": len(receipts) - len(letters),
        "sweeps cut short by a kill": len(facts.deaths),
        **dict(sorted(facts.tally.items())),
    }
