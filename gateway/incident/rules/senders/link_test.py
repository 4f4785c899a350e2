"""The test of one person's link, by `check --send`. It is in no incident, and records nothing."""

import re
from datetime import timedelta

from gateway.inbound import Text, Timer
from gateway.incident.rules.telling import audiences, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.outbound import Button

STALE = timedelta(seconds=30)  # by then whoever asked has been told that no gateway is running

_REPLY = re.compile(r"\W*(?:reply\W+)?test\W*(\d{4})\W*", re.IGNORECASE)


def request(person: str, code: str) -> Timer:
    return Timer(name="link_test", subject=f"{code} {person}")


def send(turn: Turn, subject: str) -> None:
    code, _, person = subject.partition(" ")
    member = turn.site.roster.named(person)
    if member and turn.now - turn.said_at < STALE:
        button = Button(f"TEST {code}", f"TEST {code}")
        news = News("link_test.ask", {"code": code}, buttons=(button,), private=True)
        post.send(turn, member.name, audiences.routes(turn, member), news)


def answer(turn: Turn, text: Text) -> bool:
    """False unless the whole text is a reply to a test."""
    if reply := _REPLY.fullmatch(text.body):
        post.reply(turn, "link_test.heard", code=reply[1])
    return reply is not None
