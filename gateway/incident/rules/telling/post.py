"""Writing letters: a reply to the sender, or news for others."""

from collections.abc import Iterable, Mapping
from dataclasses import field
from typing import Any

from gateway.addresses import Address, Medium, is_group, medium_of
from gateway.incident.rules.telling import audiences
from gateway.incident.rules.turn import Refused, Turn
from gateway.outbound import Button, Letter, Urgency
from gateway.site.members import Member
from gateway.values import value


@value
class News:
    template: str
    data: Mapping[str, Any] = field(default_factory=dict)
    urgency: Urgency = Urgency.REPLY
    topic: str | None = None  # newer news on it replaces this while unsent
    number: int | None = None
    buttons: tuple[Button, ...] = ()
    private: bool = False  # never into a group
    sign_in: bool = False
    ask_contact: bool = False


@value
class Reader:
    person: str
    routes: tuple[Address, ...]
    read_to: str | None  # the unit on voice radio for which it is meant


def reply(turn: Turn, template: str, /, **data: Any) -> None:
    answer(turn, News(template, data))


def ask(turn: Turn, template: str, /, **data: Any) -> None:
    """A reply that the sender must act on, so it goes ahead of plain read-backs."""
    answer(turn, News(template, data, Urgency.PROMPT))


def refuse(turn: Turn, refusal: Refused) -> None:
    ask(turn, refusal.template, **refusal.data)


def answer(turn: Turn, news: News) -> None:
    """Reply where the sender spoke, or failing that on their other addresses."""
    assert turn.text is not None
    reader = turn.entered_by or turn.speaker
    spoke_at = turn.text.sender if news.private else turn.text.group or turn.text.sender
    routes: tuple[Address, ...] = (spoke_at,)
    if medium_of(spoke_at) is not Medium.BOARD:
        routes += tuple(route for route in audiences.routes(turn, reader) if route != spoke_at)
    read_to = turn.speaker.unit if turn.entered_by else None
    usable = tuple(route for route in routes if medium_of(route) is not Medium.VOICE)
    send(turn, reader.name, usable, news, read_to)


def tell(turn: Turn, members: Iterable[Member], news: News) -> None:
    send_all(turn, readers(turn, members), news)


def readers(turn: Turn, members: Iterable[Member]) -> list[Reader]:
    """Each of them once, and a group that several share once too."""
    found, reached = [], set()
    for member in members:
        relay = audiences.relay_for(turn, member)
        reader = relay or member
        routes = audiences.routes(turn, reader) or (Medium.BOARD.address(reader.name),)
        if relay or routes[0] not in reached:
            found.append(Reader(reader.name, routes, member.unit if relay else None))
            reached.add(routes[0])
    return found


def send_all(turn: Turn, readers: Iterable[Reader], news: News) -> None:
    for reader in readers:
        send(turn, reader.person, reader.routes, news, reader.read_to)


def tell_others(turn: Turn, members: Iterable[Member], news: News) -> None:
    tell(turn, audiences.besides_speaker(turn, members), news)


def tell_dispatch(turn: Turn, template: str, urgency: Urgency, /, **data: Any) -> None:
    tell_others(turn, audiences.dispatch(turn), News(template, data, urgency, private=True))


def send(
    turn: Turn, person: str, routes: tuple[Address, ...], news: News, read_to: str | None = None
) -> list[Address]:
    if news.private:
        routes = tuple(route for route in routes if not is_group(route)) or routes
    if news.urgency is Urgency.ROUTINE:  # the shared channel is too slow to spend on these
        routes = tuple(route for route in routes if medium_of(route) is not Medium.APRS)
    if not routes:
        return []
    turn.outcome.letters.append(
        Letter(
            person=person,
            routes=routes,
            template=news.template,
            data=news.data,
            urgency=news.urgency,
            incident=turn.scope.id if turn.scope else None,
            drill=bool(turn.scope and turn.scope.drill),
            number=news.number,
            topic=_topic(turn, news.topic, routes[0]) if news.topic else None,
            buttons=news.buttons,
            read_to=read_to,
            sign_in=news.sign_in,
            ask_contact=news.ask_contact,
        )
    )
    return [routes[0]]


def withdraw(turn: Turn, topic: str, addresses: Iterable[Address]) -> None:
    topics = [_topic(turn, topic, address) for address in addresses]
    if topics:
        turn.outcome.withdrawn += topics
        turn.outcome.letters[:] = [it for it in turn.outcome.letters if it.topic not in topics]


def _topic(turn: Turn, topic: str, address: Address) -> str:
    return f"{turn.scope.id if turn.scope else ''}/{topic}/{address}"
