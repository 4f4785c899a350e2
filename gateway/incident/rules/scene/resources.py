"""Requests for resources, and each unit's state, from asked to arrived."""

import re

from gateway.addresses import Medium, medium_of
from gateway.incident import describe, events, response
from gateway.incident.rules.evacuation import hospitals, transport
from gateway.incident.rules.patients import times
from gateway.incident.rules.senders import membership
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state.resources import Request
from gateway.outbound import Urgency
from parsers import commands

# How the words of a request begin, and the types of unit that answer it.
_ANSWERED_BY = {
    "als": ("als",), "bls": ("als", "bls"), "air": ("air",), "heli": ("air",), "helo": ("air",),
    "medevac": ("air",), "chopper": ("air",), "bus": ("bus",), "medic": ("als",),
    "paramedic": ("als",), "amb": ("als", "bls"), "rig": ("als", "bls"), "strike": ("als", "bls"),
    "aid": ("als", "bls"), "transport": ("als", "bls", "air", "bus"), "unit": ("als", "bls"),
}  # fmt: skip


def need(turn: Turn, said: commands.Need) -> None:
    packages = turn.site.plan.packages
    package = next(
        (items for name, items in packages.items() if name in said.what.casefold()), None
    )
    asked = [(said.count or 1, describe.excerpt(said.what))]
    if package:
        asked = [((said.count or 1) * (item.count or 1), item.name) for item in package]
    for count, what in asked:
        number = max(turn.incident.resources.requests, default=0) + 1
        data = {"request": number, "count": count, "what": what, "by": turn.speaker.name}
        notice = None
        if turn.speaker.role != "dispatch":
            notice = notices.raise_notice(
                turn, audiences.DISPATCH, "alert", "resources.request", data, urgency=Urgency.PROMPT
            ).number
        turn.record(events.ResourceRequested(number, what, count, notice))
        post.reply(turn, "resources.requested", **data)


def send(turn: Turn, said: commands.UnitStatus) -> None:
    if said.request and said.request not in turn.incident.resources.requests:
        raise Refused("no_such_request", request=said.request)
    for unit in _units(turn, said):
        request = _request_for(turn, unit, said.request)
        _change(turn, unit, "sent", said, request)
        crew = audiences.crew(turn, unit)
        for member in crew:
            if not turn.incident.drill and membership.current(turn, member.name) is None:
                membership.enter(turn, member.name)
        orders = News("resources.respond", {"unit": unit, "scene": turn.scene()}, Urgency.PROMPT)
        post.tell(turn, crew, orders)
        routes = [route for member in crew for route in audiences.routes(turn, member)]
        if all(medium_of(route) is Medium.APRS for route in routes):  # the air gets no place
            post.answer(turn, News("resources.tell_by_radio", orders.data, Urgency.PROMPT))


def staged(turn: Turn, said: commands.UnitStatus) -> None:
    for unit in _units(turn, said):
        _change(turn, unit, "staged", said, _request_for(turn, unit, said.request))


def service(turn: Turn, said: commands.UnitStatus) -> None:
    """AVAIL and OOS, which hold whether or not an incident is open."""
    status: events.UnitState = "available" if said.kind == "avail" else "out_of_service"
    incidents = hospitals.concerned(turn)
    for unit in _units(turn, said):
        if not any(incident.drill for incident in incidents):
            turn.within(None).record(events.UnitStatusChanged(unit, status))
        for incident in incidents:
            _change_service(turn.within(incident), unit, status)
        home = next((i for i in incidents if transport.aboard(turn.within(i), unit)), None)
        within = turn.within(home or next(iter(incidents), None))
        aboard = (
            [within.view(patient) for patient in transport.aboard(within, unit)] if home else []
        )
        data = {"unit": unit, "status": status, "aboard": aboard[:6]}
        post.reply(within, "resources.service", **data)
        post.tell_dispatch(within, "resources.service", Urgency.REPLY, **data)


def tell_what_is_due(turn: Turn) -> None:
    due = response.due(turn.site, turn.incident)
    if due["units"] or any(item["count"] for item in due["send"]):
        news = News("resources.due", {"name": turn.incident.name, **due}, Urgency.PROMPT, "due")
        post.tell(turn, audiences.dispatch(turn), news)


def _change_service(turn: Turn, unit: str, status: events.UnitState) -> None:
    before = response.due(turn.site, turn.incident)["units"]
    turn.record(events.UnitStatusChanged(unit, status))
    if status == "out_of_service" and response.due(turn.site, turn.incident)["units"] != before:
        tell_what_is_due(turn)


def _change(
    turn: Turn,
    unit: str,
    status: events.UnitState,
    said: commands.UnitStatus,
    request: Request | None,
) -> None:
    due = times.due(turn, said)
    turn.record(events.UnitStatusChanged(unit, status, due, request.number if request else None))
    notice = turn.incident.notices.open.get(request.notice or 0) if request else None
    if notice and audiences.may_answer(turn.speaker, notice):
        notices.answered(turn, notice)
    data = {
        "unit": unit,
        "status": status,
        "eta_minutes": describe.minutes_until(due, turn.now) if due else None,
        "request": request
        and {"count": request.count, "what": request.what, "missing": request.missing},
    }
    post.reply(turn, "resources.status", **data)
    asker = audiences.named(turn, [request.asked_by if request else None])
    told = (asker or audiences.command(turn)) + audiences.dispatch(turn)
    post.tell_others(turn, told, News("resources.status", data, Urgency.REPLY, f"unit {unit}"))


def _units(turn: Turn, said: commands.UnitStatus) -> tuple[str, ...]:
    return said.units or (transport.own_unit(turn, None, said.kind.upper()),)


def _request_for(turn: Turn, unit: str, number: int | None) -> Request | None:
    """The one named; else the one that it was sent for; else the oldest that it can answer."""
    requests = turn.incident.resources.requests
    if number in requests:
        return requests[number]
    own = [request for request in requests.values() if unit in request.units]
    unit_type = describe.unit_type(turn.site, unit)
    fitting = [
        r for r in requests.values() if r.missing and (unit_type is None or unit_type in _types(r))
    ]
    return next(iter(own or fitting), None)


def _types(request: Request) -> tuple[str, ...]:
    words = re.findall(r"[a-z]+", request.what.casefold())
    found = (
        types for stem, types in _ANSWERED_BY.items() if any(w.startswith(stem) for w in words)
    )
    return next(found, ())
