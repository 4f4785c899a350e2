"""Questions that change nothing: STATUS, FIND, NEXT, SCRIPT, BOARD and `?`."""

from heapq import nsmallest

from gateway.addresses import Medium, is_group, is_radio, medium_of
from gateway.incident import describe, response
from gateway.incident.rules import routing
from gateway.incident.rules.evacuation import control, transport
from gateway.incident.rules.scene import all_clear
from gateway.incident.rules.senders import membership
from gateway.incident.rules.telling import audiences, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.outbound import Urgency
from parsers import commands

LISTED = 6


def status(turn: Turn) -> None:
    own = membership.current(turn, turn.speaker.name)
    everything = turn.world.open_incidents
    real = [incident for incident in everything if not incident.drill]
    shown = [own] if own else real or (everything if turn.speaker.role != "field" else [])
    for incident in shown:
        _status_of(turn.within(incident))
    if not shown:
        last = next((incident for incident in routing.visible(turn) if not incident.open), None)
        post.reply(turn, "queries.nothing_open", drills=[incident.name for incident in everything])
        if last:
            post.reply(turn.within(last), "queries.last", **all_clear.totals(turn.within(last)))


def find(turn: Turn, said: commands.Find) -> None:
    found = [
        (turn.within(incident), patient)
        for incident in routing.visible(turn)
        for patient in incident.patients.find(said.tag)
    ]
    if not found:
        raise Refused("nobody_there", tag=said.tag, unit=None)
    current = [(within, patient) for within, patient in found if within.incident.open]
    for within, patient in (current or found)[:LISTED]:
        census = within.incident.patients
        moment = patient.arrived_at or (patient.due if patient.status == "en_route" else None)
        post.reply(
            within,
            "queries.found",
            patient=within.view(patient),
            incident=within.incident.name if len(turn.world.incidents) > 1 else None,
            time=describe.clock(turn.site, moment) if moment else None,
            family=[kin.tag for kin in census.by_family[patient.family or 0] if kin is not patient],
        )


def next_to_load(turn: Turn) -> None:
    waiting = [p for p in turn.incident.patients.by_status["on_scene"] if p.alive]
    first = nsmallest(LISTED, waiting, key=lambda patient: (patient.priority, patient.tagged_at))
    staged = [
        unit.unit for unit in turn.incident.resources.units.values() if unit.status == "staged"
    ]
    patients = [turn.view(patient) for patient in first]
    post.reply(turn, "queries.next", patients=patients, total=len(waiting), staged=staged[:LISTED])


def script(turn: Turn, said: commands.Script) -> None:
    if said.ref is None:
        post.reply(turn, "queries.first_notice_script", scene=turn.scene())
        return
    patients = transport.referred_to(turn, said.ref)
    if not patients[0].aboard:
        raise Refused("not_aboard", patient=turn.view(patients[0]))
    load = describe.load(turn.site, turn.incident, patients, turn.now)
    post.reply(turn, "queries.call_in_script", load=load)


def board(turn: Turn) -> None:
    """The link is as good as a password, so it goes neither on the air nor into a group."""
    assert turn.text is not None
    asked_at = turn.text.sender
    own = dict.fromkeys((asked_at, *audiences.routes(turn, turn.speaker)))
    safe = tuple(
        a for a in own if medium_of(a) in (Medium.SMS, Medium.TELEGRAM) and not is_group(a)
    )
    if turn.entered_by or not safe or turn.site.roster.named(turn.speaker.name) is None:
        raise Refused("no_link", radio=is_radio(asked_at) or bool(turn.entered_by))
    post.send(turn, turn.speaker.name, safe, News("queries.link", {}, Urgency.PROMPT, sign_in=True))
    if safe[0] != (turn.text.group or asked_at):
        post.reply(turn, "queries.link_elsewhere")


def help_for_role(turn: Turn) -> None:
    speaker = turn.speaker
    in_control = [
        i.hospitals.control for i in turn.world.open_incidents
    ] or turn.site.settings.control[:1]
    post.reply(
        turn.within(membership.current(turn, speaker.name)),
        f"help.{speaker.role}",
        red=describe.color_word(turn.site, "red"),
        unit=speaker.unit or next(iter(turn.site.units), "M1"),
        hospital=turn.site.hospitals[0].id,
        control=speaker.facility in in_control,
    )


def _status_of(turn: Turn) -> None:
    incident, speaker = turn.incident, turn.speaker
    census = incident.patients
    decides = control.is_speakers(turn) or speaker == audiences.assigner(turn)
    coming = [p for p in census.by_destination[speaker.facility or ""] if p.aboard]
    yours = [n.number for n in incident.notices.open.values() if audiences.may_answer(speaker, n)]
    post.reply(
        turn,
        "queries.status",
        scene=turn.scene(),
        minutes=describe.minutes_since(incident.opened_at, turn.now),
        counts=describe.counts(census.counts),
        waiting=sum(patient.alive for patient in census.by_status["on_scene"]),
        moving=len(census.by_status["loaded"]) + len(census.by_status["en_route"]),
        arrived=len(census.by_status["arrived"]),
        morgue=sum(not patient.alive for patient in census.by_status["on_scene"]),
        hospitals=control.picture(turn) if decides else [],
        coming=[turn.view(patient) for patient in describe.most_urgent_first(coming)[:LISTED]],
        due=response.due(turn.site, incident) if speaker.role == "dispatch" else None,
        unanswered=yours[:10],
        held=len(turn.world.people.holds("no_tag", "which_incident")),
    )
