"""Puts the chosen letters into words, at the moment they are sent."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

from gateway.addresses import Medium, medium_of
from gateway.channels.base import Limits, Outbound
from gateway.delivery.bundling import bundle, companions, in_parts
from gateway.delivery.schedule import Choice
from gateway.outbound import Letter, Style
from gateway.store.letters import Queued

HIDDEN = "..."  # stands for a link's token in the record


class Words(Protocol):
    def compose(self, letters: Sequence[Letter], *, public: bool = False) -> str: ...

    def render(self, template: str, data: Mapping[str, Any], style: Style) -> str: ...


@dataclass(frozen=True)
class Draft:
    letters: Sequence[Queued]
    text: str
    on_record: str
    rest: Sequence[str] = ()  # the later parts of a long letter
    contact_button: str | None = None

    def outbound(self, send: int, line: str) -> Outbound:
        answerable = [] if self.rest else [each.letter for each in self.letters]
        return Outbound(
            id=send,
            to=self.letters[0].address,
            text=self.text,
            line=line,
            buttons=[letter.buttons for letter in answerable if letter.buttons],
            contact_button=self.contact_button,
        )


def draft(choice: Choice, theirs: Sequence[Queued], words: Words) -> Draft:
    first, limits = choice.letter, choice.outlet.limits
    if first.parts:
        return Draft([first], first.parts[0], first.parts[0], first.parts[1:])

    def compose(queued: Sequence[Queued]) -> str:
        return words.compose([each.letter for each in queued], public=limits.public)

    others = [] if medium_of(first.address) is Medium.VOICE else companions(first, theirs)
    enclosed, whole = bundle(first, others, choice.rival, limits, compose)
    if not whole.strip():
        raise ValueError(f"{first.letter.template} says nothing")
    text, *rest = in_parts(whole, limits, first.drill)
    return Draft(enclosed, text, text, rest, _contact_button(enclosed, words))


def _contact_button(enclosed: Sequence[Queued], words: Words) -> str | None:
    wanted = any(each.letter.ask_contact for each in enclosed)
    return words.render("parts.share_contact", {}, Style.FULL) if wanted else None


def draft_sign_in(queued: Queued, limits: Limits, words: Words, link: str, token: str) -> Draft:
    letter = replace(queued.letter, data={**queued.letter.data, "link": link})
    text = words.compose([letter], public=limits.public)
    return Draft([queued], text, text.replace(token, HIDDEN))
