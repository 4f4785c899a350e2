"""What the page shows: each phone's texts, what it might send next, and a line of guidance."""

from typing import Any

from gateway.addresses import medium_of
from gateway.demo.cast import Exchange, open_notices
from gateway.demo.trainer import PHONES, Trainer, answer_to
from gateway.demo.words import lines
from gateway.incident.state import Incident
from gateway.incident.world import World

MOST_SAMPLES = 4
_ROLES = {name: role for role, name in PHONES.items()}
_OWN_UNIT = "M305"


def snapshot(trainer: Trainer, world: World, seen: int) -> dict[str, Any]:
    """`seen` is how many of the exchanges the page has already."""
    stage = trainer.stage
    answers = {role: _answers(trainer, world, name) for role, name in PHONES.items()}
    # During the drill, the samples keep clear of the script's tags.
    first_tag = 853 if trainer.phase == "ready" else 901
    facts = _facts(next(reversed(world.open_incidents), None), first_tag)
    drill = {"phase": trainer.phase, "caption": trainer.caption}
    advice, *pointer = lines("guide.txt", "advice", answers=answers, **drill, **facts)
    return {
        "plan": trainer.plan,
        "speed": trainer.speed,
        "phase": trainer.phase,
        "progress": trainer.progress,
        "time": f"{stage.clock.now().astimezone(stage.site.timezone):%H:%M:%S}",
        "taken": sorted(trainer.taken),
        "advice": advice,
        "next": pointer or _awaited(trainer, answers),
        "samples": {role: _samples(trainer, role, answers[role], facts) for role in PHONES},
        "seen": len(stage.exchanges),
        "texts": [_text(trainer, each) for each in stage.exchanges[seen:] if each.name in _ROLES],
    }


def _awaited(trainer: Trainer, answers: dict[str, list[str]]) -> list[str]:
    """The visitor's roles that have a notice to answer, or a line of the script to say."""
    theirs = (role for role, name in PHONES.items() if name in trainer.taken)
    return [role for role in theirs if answers[role] or trainer.prompts.get(PHONES[role])]


def _text(trainer: Trainer, exchange: Exchange) -> dict[str, Any]:
    return {
        "role": _ROLES[exchange.name],
        "time": f"{exchange.at.astimezone(trainer.stage.site.timezone):%H:%M}",
        "medium": medium_of(exchange.address).value,
        "theirs": exchange.theirs,
        "text": exchange.text,
    }


def _answers(trainer: Trainer, world: World, name: str) -> list[str]:
    """Newest first."""
    site = trainer.stage.site
    member = site.roster.named(name)
    assert member is not None
    notices = open_notices(site, world, trainer.stage.phones.sent, name)
    return [
        answer
        for number in reversed(notices)
        for answer in (f"OK {number}", answer_to(member, number, notices[number]))
    ]


def _samples(trainer: Trainer, role: str, answers: list[str], facts: dict[str, Any]) -> list[str]:
    prompts = trainer.prompts.get(PHONES[role], [])
    usual = lines("guide.txt", role, **facts)
    return list(dict.fromkeys([*answers[:4], *prompts[:1], *prompts[-1:], *usual]))[:MOST_SAMPLES]


def _facts(incident: Incident | None, first_tag: int) -> dict[str, Any]:
    patients = list(incident.patients) if incident else []
    aboard = [p for p in patients if p.aboard and p.unit == _OWN_UNIT]
    numbers = [int(p.tag) for p in patients if p.tag.isdecimal() and len(p.tag) == 4]
    return {
        "declared": bool(incident and incident.declared_at),
        "size": incident.size if incident else 0,
        "tagged": len(patients),
        "tag": f"{max([first_tag - 1, *numbers]) + 1:04}",
        "status": aboard[0].status if aboard else None,
        "destination": aboard[0].destination if aboard else None,
    }
