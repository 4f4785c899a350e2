"""Whatever needs a person."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import timedelta
from enum import IntEnum

from gateway.incident import describe, events
from gateway.incident.state import Incident, Notice, Patient
from gateway.outbound import Urgency
from gateway.service.gateway import Gateway
from gateway.store.feed import Standing
from gateway.web.board.look import Data, Look
from gateway.web.board.rows import sharing_tags

LISTED = 20
UNREAD_SHOWN_FOR = timedelta(hours=1)

_CARDS_IN = {"call_in": ("command", "control", "hospital"), "incoming": ("hospital",)}


class Rank(IntEnum):
    SAFETY = 0
    URGENT = 1
    YOURS = 2
    DOUBT = 3
    WAITING = 4


@dataclass(frozen=True)
class Item:
    rank: Rank
    kind: str  # a macro of panels/attention.html
    key: object
    data: Data

    @property
    def urgent(self) -> bool:
        return self.rank <= Rank.URGENT


def items(look: Look, gateway: Gateway, webhooks: Mapping[str, Standing]) -> Data:
    found = [*_own_notices(look), *_channels_down(look, gateway)]
    if look.incident and look.is_current and look.incident.merged_into is None:
        patients = look.patients_in(look.incident)
        found += [*_overdue(look, patients), *_conflicts(patients)]
        found += _unanswered(look, look.incident) if look.limit is None else ()
    if look.member.role != "hospital":
        found += _texts(look)
    if look.view == "dispatch":
        found += _upkeep(gateway, webhooks)
    found.sort(key=lambda item: item.rank)
    for item in found[:LISTED]:
        if item.kind == "own_notice":
            incident, notice = item.data["incident"], item.data["notice"]
            item.data["data"] = describe.notice(look.site, incident, notice, look.now)
    return {"items": found[:LISTED], "total": len(found)}


def _has_card(look: Look, incident: Incident, notice: Notice) -> bool:
    """It is shown in another panel of this view, with its own buttons."""
    return incident is look.incident and look.view in _CARDS_IN.get(notice.raised.purpose, ())


def _own_notices(look: Look) -> Iterator[Item]:
    ranks: dict[int, Rank] = {Urgency.SAFETY: Rank.SAFETY, Urgency.RED: Rank.URGENT}
    for incident, notice in look.own_notices if look.view != "wall" else ():
        if not _has_card(look, incident, notice):
            rank = ranks.get(notice.raised.urgency, Rank.YOURS)
            yield Item(rank, "own_notice", notice.number, {"incident": incident, "notice": notice})


def _unanswered(look: Look, incident: Incident) -> Iterator[Item]:
    own = {notice.number for _, notice in look.own_notices if look.view != "wall"}
    by_party: dict[str, list[Notice]] = defaultdict(list)
    for notice in incident.notices.open.values():
        is_of_hospitals = notice.raised.purpose in ("call_in", "incoming", "all_call")
        if notice.number not in own and (is_of_hospitals or look.member.role != "hospital"):
            by_party[notice.party].append(notice)
    for party, notices in by_party.items():
        exhausted = any(notice.exhausted for notice in notices)
        late = any(notice.step for notice in notices)
        rank = Rank.URGENT if exhausted else Rank.DOUBT if late else Rank.WAITING
        units = (notice.raised.data.get("unit") for notice in notices)
        data = {
            "party": party,
            "since": notices[0].raised_at,
            "purposes": Counter(notice.raised.purpose for notice in notices),
            "units": list(dict.fromkeys(filter(None, units))),
            "exhausted": exhausted,
        }
        yield Item(rank, "unanswered", party, data)


def _overdue(look: Look, patients: list[Patient]) -> Iterator[Item]:
    late_if_due_by = look.now - timedelta(minutes=look.site.timers.overdue_minutes)
    by_unit: dict[str | None, list[Patient]] = defaultdict(list)
    for patient in patients:
        if patient.status == "en_route" and patient.due and patient.due <= late_if_due_by:
            by_unit[patient.unit].append(patient)
    for unit, aboard in by_unit.items():
        ordered = describe.most_urgent_first(aboard)
        rank = Rank.URGENT if ordered[0].color == "red" else Rank.DOUBT
        yield Item(rank, "overdue", unit, {"unit": unit, "patients": ordered})
    if look.incident and look.incident.open and look.member.role != "hospital":
        for each in look.incident.resources.units.values():
            if each.status == "sent" and each.due and each.due <= late_if_due_by:
                yield Item(Rank.DOUBT, "not_staged", each.unit, {"responder": each})


def _conflicts(patients: list[Patient]) -> Iterator[Item]:
    for same in sharing_tags(patients):
        yield Item(Rank.DOUBT, "conflict", same[0].id, {"patients": same})


def _texts(look: Look) -> Iterator[Item]:
    people = look.world.people
    for hold in people.holds():
        said = hold.held.untagged or hold.held.command
        rank = Rank.URGENT if getattr(said, "color", None) == "red" else Rank.DOUBT
        yield Item(rank, "held", hold.id, {"hold": hold})
    if strangers := people.strangers.values():
        urgent = any(hold.held.urgent for each in strangers for hold in each.holds)
        rank = Rank.URGENT if urgent else Rank.WAITING
        yield Item(rank, "strangers", "", {"count": len(strangers), "urgent": urgent})
    latest = {}
    for record in people.unread:
        if look.now - record.at > UNREAD_SHOWN_FOR:
            continue
        if isinstance(record.event, events.MessageSetAside):
            yield Item(Rank.URGENT, "set_aside", record.seq, {"record": record})
        elif people[record.by or ""].unread:
            latest[record.by or ""] = record
    for person, record in latest.items():
        yield Item(Rank.DOUBT, "unread", person, {"record": record, "count": people[person].unread})


def _channels_down(look: Look, gateway: Gateway) -> Iterator[Item]:
    """Why a thing is down is for dispatch, who can call for it to be mended."""
    tell_why = look.view == "dispatch"
    for channel in gateway.channels:
        if problem := gateway.health.problem(channel.name):
            data = {"name": channel.name, "medium": channel.medium, "why": tell_why and problem}
            yield Item(Rank.URGENT, "channel_down", channel.name, data)


def _upkeep(gateway: Gateway, webhooks: Mapping[str, Standing]) -> Iterator[Item]:
    for name, standing in webhooks.items():
        if standing.problem:
            yield Item(Rank.DOUBT, "webhook_down", name, {"name": name, "standing": standing})
    if gateway.roster_problem:
        yield Item(Rank.WAITING, "stale_roster", "", {"why": gateway.roster_problem})
