"""Who was there, which positions they held, and what each position did (ICS 214)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from gateway.incident.state.staff import Spell
from gateway.records import timeline
from gateway.records.case import Case
from gateway.records.tables import Row


@dataclass(frozen=True)
class Post:
    name: str
    holders: list[Row]
    activity: list[Row]


def personnel(case: Case) -> Iterator[Row]:
    return (_spell(case, spell) for spell in _spells(case))


def activity(case: Case) -> Iterator[Row]:
    return (row for post in posts(case) for row in post.activity)


def posts(case: Case) -> list[Post]:
    """Each position that anyone held, with what its holders said while they held it."""
    held: dict[str, list[Spell]] = defaultdict(list)
    for spell in _spells(case):
        if spell.position:
            held[spell.position].append(spell)
    entries = timeline.entries(case) if held else []
    return [_post(case, case.position(each), spells, entries) for each, spells in held.items()]


def _post(case: Case, name: str, spells: list[Spell], entries: list[timeline.Entry]) -> Post:
    done: list[Row] = [
        {"position": name, **entry.row(case)}
        for entry in entries
        if any(_said_during(spell, entry) for spell in spells)
    ]
    return Post(name, [_spell(case, spell) for spell in spells], done)


def _said_during(spell: Spell, entry: timeline.Entry) -> bool:
    return entry.record.by == spell.person and spell.began <= entry.at <= (spell.ended or entry.at)


def _spells(case: Case) -> list[Spell]:
    return sorted(case.incident.staff.spells, key=lambda spell: spell.began)


def _spell(case: Case, spell: Spell) -> Row:
    member = case.site.roster.named(spell.person)
    position = case.site.plan.position_named(spell.position)
    checklist = None
    if position and position.checklist:
        done = len(case.incident.staff.ticked[position.id])
        checklist = case.forms.say("checklist", done=done, items=len(position.checklist))
    return {
        "person": spell.person,
        "unit": member.unit if member else None,
        "position": case.position(spell.position) if spell.position else case.label("checked_in"),
        "began": spell.began,
        "ended": spell.ended,
        "checklist": checklist,
    }
