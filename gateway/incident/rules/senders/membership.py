"""Which incident each person is working. Only those who have joined a drill can report into it."""

from collections.abc import Iterable
from datetime import timedelta

from gateway.incident import events
from gateway.incident.rules.telling import audiences, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Incident
from gateway.outbound import Urgency
from parsers import commands

QUIET = timedelta(hours=4)  # after which someone has surely forgotten that they are in a drill


def current(turn: Turn, person: str) -> Incident | None:
    if turn.said_of and turn.sender and turn.sender.name == person:
        return turn.said_of
    incident = turn.world.incidents.get(turn.world.people[person].incident or 0)
    return incident if incident and incident.open else None


def own_drill(turn: Turn) -> Incident | None:
    """So that even a refusal says DRILL."""
    own = current(turn, turn.speaker.name)
    return own if own and own.drill else None


def is_guest(turn: Turn) -> bool:
    return turn.speaker in turn.world.people.guests.values()


def confined_to(turn: Turn) -> Incident | None:
    """All that the sender may see or change: their drill, or the incident that a guest is in."""
    own = current(turn, turn.speaker.name)
    return own if own and (own.drill or is_guest(turn)) else None


def forget_old_guests(turn: Turn) -> None:
    """Being let in to one incident is no pass to the next, once their patients are delivered."""
    for address, guest in list(turn.world.people.guests.items()):
        worked = turn.world.incidents.get(turn.world.people[guest.name].last_incident or 0)
        if worked is None or worked.open or guest == turn.sender:
            continue
        if not any(p.loaded_by == guest.name for p in worked.patients.by_status["en_route"]):
            turn.conclude(events.AddressForgotten(address))


def enter(turn: Turn, person: str) -> None:
    if turn.world.people[person].incident != turn.incident.id:
        turn.record(events.SenderJoined(person, turn.incident.id))


def join(turn: Turn, said: commands.Said) -> None:
    choices = turn.world.open_incidents
    if is_guest(turn) and (own := turn.presence.last_incident):
        choices = [i for i in choices if i.id == own or i.join_code == _bare(said.text)]
    found = called(choices, said.text) if said.text else choices
    if len(found) != 1:
        raise Refused("which_incident", incidents=[label(incident) for incident in choices])
    turn = turn.within(found[0])
    turn.outcome.incident = found[0].id
    enter(turn, turn.speaker.name)
    for hold in turn.world.people.holds("which_incident"):
        if hold.person and hold.entered_by == turn.speaker.name:  # so it is they who were asked
            enter(turn, hold.person)
    post.reply(turn, "people.joined", scene=turn.scene())


def leave(turn: Turn) -> None:
    incident = current(turn, turn.speaker.name)
    if incident is None:
        raise Refused("not_joined")
    turn = turn.within(incident)
    post.reply(turn, "people.left", name=incident.name, drill=incident.drill, why=None)
    step_out(turn, turn.speaker.name)


def step_out(turn: Turn, person: str) -> None:
    if person in turn.incident.staff.present and turn.sender and turn.sender.name == person:
        turn.record(events.CheckedOut())
    turn.conclude(events.SenderJoined(person, None))
    people = turn.world.people
    for hold in people.holds() if turn.incident.drill else ():
        if hold.person == person:  # else it would be completed in a real incident
            turn.conclude(events.HoldEnded(hold.id))
    for address, guest in list(people.guests.items()):
        # After the all clear, a guest may still have an arrival to confirm.
        if guest.name == person and (address in people.drill_guests or turn.incident.open):
            turn.conclude(events.AddressForgotten(address))


def end_drills(turn: Turn) -> None:
    """A real incident has opened, and no real report may end up in a drill."""
    for drill in turn.world.open_incidents:
        if drill.drill:
            _put_out(turn.within(drill), turn.world.people.working(drill.id), "real")


def drop_the_quiet(turn: Turn) -> None:
    people = turn.world.people
    quiet = [
        n
        for n in people.working(turn.incident.id)
        if turn.now - (people[n].active_at or turn.now) >= QUIET
    ]
    _put_out(turn, quiet, "quiet")


def _put_out(turn: Turn, people: list[str], why: str) -> None:
    data = {"name": turn.incident.name, "drill": True, "why": why}
    teller = turn.within(None) if why == "real" else turn  # that news is no part of the exercise
    post.tell(teller, audiences.named(turn, people), News("people.left", data, Urgency.PROMPT))
    for person in people:
        step_out(turn, person)


def called(incidents: Iterable[Incident], text: str) -> list[Incident]:
    """By join code, number or name; else by how its name begins."""
    wanted, choices = _bare(text), list(incidents)
    exact = [
        i for i in choices if wanted in (i.join_code, str(i.id), _bare(i.name), f"incident{i.id}")
    ]
    begun = [i for i in choices if len(wanted) >= 3 and _bare(i.name).startswith(wanted)]
    return (
        exact
        or begun
        or [i for i in choices if i.drill and wanted in ("drill", f"drill{_bare(i.name)}")]
    )


def label(incident: Incident) -> dict[str, object]:
    return {
        "id": incident.id,
        "name": incident.name,
        "drill": incident.drill,
        "location": incident.size_up.location,
    }


def _bare(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))
