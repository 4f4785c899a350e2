"""Senders who are not on the roster. Their texts are kept, and apply once they are let in."""

import hmac
from datetime import timedelta

from gateway.addresses import Address, Medium, is_radio, medium_of, value_of
from gateway.inbound import Text
from gateway.incident import describe, events
from gateway.incident.rules.senders import holds, membership, unreadable
from gateway.incident.rules.telling import audiences, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Incident
from gateway.incident.state.people import REMEMBERED, Hold, Stranger
from gateway.outbound import Button, Urgency
from parsers import Reading, commands, parse

VISIT = timedelta(hours=12)
MOST_WAITING = 500
MOST_HELD = 100  # texts of one stranger
MOST_ANSWERED = 20  # new strangers in any ten minutes; the others show on the board only
GUESSES = 5  # at the join code, by one stranger; by all of them, REMEMBERED in an hour


def knock(turn: Turn, text: Text) -> list[Hold]:
    """Returns what they had sent before, if this text gets them in."""
    if text.own_phone and (held := _link(turn, text, text.own_phone)) is not None:
        return held
    people = turn.world.people
    new = text.sender not in people.strangers
    if new and len(people.strangers) >= MOST_WAITING:
        return []
    if new:
        number = people.last_knock + 1 if people.strangers or people.guests else 1
        turn.record(events.StrangerKnocked(text.sender, number, text.sender_name))
        turn.set_timer("visit", VISIT, text.sender)
    stranger = people.strangers[text.sender]
    reading = parse(text.body, turn.site.vocabulary)
    code = _code_in(reading)
    says_more = code is None or len(reading.commands) + len(reading.problems) > 1
    if code and (incident := _opened_by(turn, stranger, code)):
        if says_more:
            turn.record(events.MessageHeld("stranger", text, turn.said_at))
        return _let_in(turn.within(incident), stranger, None, by_code=True)
    if says_more and _is_worth_keeping(reading):
        _hold(turn, stranger, text, reading, new=new)
    if new and not _crowded(turn):
        _greet(turn, text)
        _tell_dispatch(turn, stranger, text, reading)
    elif code and stranger.wrong_guesses <= GUESSES and not _crowded(turn):
        _reply(turn, text, News("people.wrong_code", {"last": stranger.wrong_guesses == GUESSES}))
    return []


def admit(turn: Turn, said: commands.Admit) -> list[Hold]:
    waiting = turn.world.people.strangers.values()
    stranger = next((s for s in waiting if s.number == said.number), None)
    if stranger is None:
        raise Refused(
            "nobody_waiting", number=said.number, waiting=[s.number for s in waiting][-8:]
        )
    real = [incident for incident in turn.world.open_incidents if not incident.drill]
    incident = membership.current(turn, turn.speaker.name)
    if incident is None or (incident.drill and stranger.holds):  # what they sent may be real
        incident = real[0] if len(real) == 1 else None
    return _let_in(turn.within(incident), stranger, said.name, by_code=False)


def chase(turn: Turn, address: Address) -> None:
    """Their red is still held, so everyone in dispatch hears of it."""
    stranger = turn.world.people.strangers.get(address)
    urgent = [hold.held.text for hold in stranger.holds if hold.held.urgent] if stranger else []
    if stranger and urgent and not _crowded(turn):
        news = _news_of(stranger, urgent[0], Urgency.RED)
        post.tell(turn, audiences.everyone_in(turn, audiences.DISPATCH), news)


def end_visit(turn: Turn, address: Address) -> None:
    people = turn.world.people
    guest, stranger = people.guests.get(address), people.strangers.get(address)
    last = stranger.holds[-1].held.said_at if stranger and stranger.holds else None
    last = people[guest.name].active_at if guest else last
    working = guest and membership.current(turn, guest.name)
    if working or (last and turn.now - last < VISIT / 2):
        turn.set_timer("visit", VISIT / 2, address)
    elif guest or stranger:
        turn.conclude(events.AddressForgotten(address))


def _code_in(reading: Reading) -> str | None:
    for command in reading.commands:
        if isinstance(command, commands.Said) and command.kind == "join" and command.text:
            return "".join(filter(str.isalnum, command.text))
    match reading.commands:
        case (commands.TagAlone(tag=tag),) if len(tag) == 6 and tag.isdigit():
            return tag
    return None


def _opened_by(turn: Turn, stranger: Stranger, code: str) -> Incident | None:
    recent = turn.world.people.wrong_guesses
    flooded = len(recent) == REMEMBERED and turn.now - recent[0] < timedelta(hours=1)
    # Anyone listening to the air would learn the code.
    if (
        stranger.wrong_guesses < GUESSES
        and not flooded
        and medium_of(stranger.address) is not Medium.APRS
    ):
        for incident in turn.world.incidents.values():
            if hmac.compare_digest(incident.join_code.encode(), code.encode(errors="replace")):
                kept = turn.world.incidents.get(incident.merged_into or incident.id)
                if kept and kept.open:
                    return kept
    if stranger.wrong_guesses <= GUESSES:
        turn.record(events.CodeGuessedWrong(stranger.address))
    return None


def _let_in(turn: Turn, stranger: Stranger, name: str | None, *, by_code: bool) -> list[Hold]:
    address, drill = stranger.address, bool(turn.scope and turn.scope.drill)
    name = _unused_name(turn, stranger, name)
    # While a real incident is open, what they sent before may belong to it, and not in a drill.
    left_out = drill and any(not incident.drill for incident in turn.world.open_incidents)
    held = [] if left_out else stranger.holds
    turn.record(events.GuestAdmitted(address, name, drill_only=drill))
    guest = turn.world.people.guests[address]
    if turn.scope:
        membership.enter(turn.but(sender=guest), name)
    welcome = {
        "scene": turn.scene() if turn.scope else None,
        "left_out": len(stranger.holds) - len(held),
    }
    post.send(turn, name, (address,), News("people.welcome", welcome, Urgency.PROMPT))
    data = {"name": name, "held": len(held), "by_code": by_code}
    if turn.sender:
        post.reply(turn, "people.admitted", **data)
    post.tell_dispatch(turn, "people.admitted", Urgency.REPLY, **data)
    return held


def _unused_name(turn: Turn, stranger: Stranger, wanted: str | None) -> str:
    value = value_of(stranger.address)
    ending = value if is_radio(stranger.address) else value[-4:]
    names = (wanted, f"{wanted or 'Guest'} {ending}", f"Guest {stranger.address}")
    return next(name for name in names if name and not audiences.known_as(turn, name))


def _link(turn: Turn, text: Text, phone: str) -> list[Hold] | None:
    """They have proved that a rostered phone number is theirs."""
    rostered = Medium.SMS.address(phone)
    member = turn.site.roster.at(rostered)
    stranger = turn.world.people.strangers.get(text.sender)
    if member is None:
        if stranger and stranger.wrong_guesses < GUESSES:
            turn.record(events.CodeGuessedWrong(text.sender))
            _reply(turn, text, News("people.not_rostered"))
        return None
    turn = turn.but(sender=member)
    turn.outcome.person = member.name
    turn.record(events.AddressLinked(text.sender, rostered))
    turn.record(events.SenderHeard(text.sender))
    post.reply(turn, "people.already_known", name=member.name)
    return stranger.holds if stranger else []


def _hold(turn: Turn, stranger: Stranger, text: Text, reading: Reading, *, new: bool) -> None:
    if len(stranger.holds) >= MOST_HELD:
        return
    urgent = _has_red(reading)
    first_urgent = urgent and not any(hold.held.urgent for hold in stranger.holds)
    turn.record(events.MessageHeld("stranger", text, turn.said_at, urgent=urgent))
    if first_urgent:
        turn.set_timer("waiting_red", timedelta(seconds=turn.site.timers.ack_seconds), text.sender)
    if first_urgent and not new:
        _tell_dispatch(turn, stranger, text, reading)
    if len(stranger.holds) == MOST_HELD:
        _reply(turn, text, News("people.too_many_held", {"limit": MOST_HELD}))


def _is_worth_keeping(reading: Reading) -> bool:
    """The inbox has every text. This is whether to act on it once they are in."""
    chat = all(problem.code in unreadable.NO_SENSE for problem in reading.problems)
    return not chat or any(
        command.kind not in ("help", "ok", "join") for command in reading.commands
    )


def _has_red(reading: Reading) -> bool:
    said = (*reading.commands, *(problem.untagged for problem in reading.problems))
    return any(holds.is_red(it) or isinstance(it, commands.Declare) for it in said)


def _crowded(turn: Turn) -> bool:
    waiting = turn.world.people.strangers.values()
    return sum(turn.now - s.knocked_at < timedelta(minutes=10) for s in waiting) > MOST_ANSWERED


def _greet(turn: Turn, text: Text) -> None:
    can_link = medium_of(text.sender) is Medium.TELEGRAM and text.group is None
    _reply(turn, text, News("people.how_to_join", {"can_link": can_link}, ask_contact=can_link))


def _tell_dispatch(turn: Turn, stranger: Stranger, text: Text, reading: Reading) -> None:
    urgency = Urgency.RED if _has_red(reading) else Urgency.REPLY
    post.tell(turn, audiences.dispatch(turn), _news_of(stranger, text, urgency))


def _news_of(stranger: Stranger, text: Text, urgency: Urgency) -> News:
    data = {
        "stranger": stranger.number,
        "address": value_of(stranger.address),
        "name": describe.excerpt(stranger.name or "", 30),
        "text": describe.excerpt(text.body, 60),
    }
    admit = f"ADMIT {stranger.number}"
    buttons = (Button(admit, admit),)
    return News("people.stranger", data, urgency, admit, buttons=buttons, private=True)


def _reply(turn: Turn, text: Text, news: News) -> None:
    post.send(turn, value_of(text.sender), (text.group or text.sender,), news)
