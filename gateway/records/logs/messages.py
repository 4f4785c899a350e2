"""The message log: all that came in, who was told what, and when they answered."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from itertools import groupby

from jinja2 import TemplateError

from gateway.delivery.drafting import HIDDEN
from gateway.inbound import KeyPressed, Text
from gateway.outbound import Letter
from gateway.records.case import Case
from gateway.records.tables import Cell, Row
from gateway.store import inbox, letters
from gateway.wording import Wording

# When, the message that caused it, and the row. A reply follows its text even on a coarse clock.
Line = tuple[datetime, int, Row]


def traffic(case: Case) -> Iterator[Row]:
    lines = sorted((*_received(case), *_sent(case), *_unsent(case)), key=lambda line: line[:2])
    return ({"time": at, **row} for at, _, row in lines if case.has_passed(at))


def _received(case: Case) -> Iterator[Line]:
    for message, at, person, stored, state in case.history.received:
        signal = inbox.decode(stored)
        assert isinstance(signal, Text | KeyPressed)
        flags = {
            f"text_{state}": state != inbox.State.DONE,
            "stranger": isinstance(signal, Text) and not person and state == inbox.State.DONE,
            "edited": isinstance(signal, Text) and signal.edited,
            "attachment": isinstance(signal, Text) and signal.attachment,
            "key_pressed": isinstance(signal, KeyPressed),
        }
        member = case.site.roster.at(signal.sender)
        row: Row = {
            "direction": case.label("from"),
            "person": person or (member.name if member else None),
            "address": signal.sender,
            "text": signal.body if isinstance(signal, Text) else None,
            "outcome": case.labels(flags),
        }
        yield at, message, row


def _sent(case: Case) -> Iterator[Line]:
    for send, group in groupby(case.history.sent, key=lambda stored: stored[:6]):
        _, at, address, text, state, fault = send
        causes, people, numbers = zip(*(stored[6:] for stored in group), strict=True)
        row: Row = {
            "direction": case.label("to"),
            "person": list(dict.fromkeys(people)),
            "address": address,
            "text": text,
            "outcome": case.forms.say("outcome", state=case.label(f"send_{state}"), fault=fault),
            **_answers(case, numbers),
        }
        yield at, max(causes), row


def _unsent(case: Case) -> Iterator[Line]:
    if not case.history.unsent:
        return
    wording = Wording(case.site)
    for cause, at, routes, content, state in case.history.unsent:
        letter = letters.decode(content)
        row: Row = {
            "direction": case.label("to"),
            "person": letter.person,
            "address": json.loads(routes)[0],
            "text": _as_it_would_read(wording, letter),
            "outcome": case.label(f"letter_{state}"),
            **_answers(case, [letter.number]),
        }
        yield at, cause, row


def _as_it_would_read(wording: Wording, letter: Letter) -> str:
    try:
        return wording.compose([replace(letter, data={**letter.data, "link": HIDDEN})])
    except (TemplateError, LookupError, TypeError, ValueError):  # which may be why it never left
        return letter.template


def _answers(case: Case, numbers: Iterable[int | None]) -> Row:
    known, nobody = case.incident.notices.all, case.label("unanswered")
    notices = [known[number] for number in dict.fromkeys(numbers) if number in known]
    row: dict[str, Cell] = {"notice": [notice.number for notice in notices]}
    if any(notice.answered_by for notice in notices):
        row["answered_by"] = [notice.answered_by or nobody for notice in notices]
        row["answered"] = [notice.ended_at if notice.answered_by else nobody for notice in notices]
    return row
