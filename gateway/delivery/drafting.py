"""Puts the chosen letters into words, at the moment they are sent."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Protocol

from gateway.channels.base import Limits, Outbound
from gateway.delivery.bundling import bundle, in_parts
from gateway.delivery.schedule import Choice
from gateway.outbound import Button, Letter, Style
from gateway.store.letters import Queued, decode

HIDDEN = "..."  # stands for a link's token in the record


class Words(Protocol):
    def composer(self, *, public: bool = False) -> Callable[[Sequence[Letter]], str]: ...

    def render(self, template: str, data: Mapping[str, Any], style: Style) -> str: ...


@dataclass(frozen=True)
class Draft:
    letters: Sequence[Queued]
    text: str
    on_record: str
    rest: Sequence[str] = ()  # the later parts of a long letter
    buttons: Sequence[tuple[Button, ...]] = ()
    contact_button: str | None = None

    def outbound(self, send: int, line: str) -> Outbound:
        return Outbound(
            id=send,
            to=self.letters[0].address,
            text=self.text,
            line=line,
            buttons=[] if self.rest else list(self.buttons),
            contact_button=self.contact_button,
        )


def draft(
    choice: Choice, others: Sequence[Queued], contents: Mapping[int, str], words: Words
) -> Draft:
    """The chosen letter, with those of the `others` that fit."""
    first, limits = choice.letter, choice.outlet.limits
    compose = words.composer(public=limits.public)

    @cache
    def opened(queued: Queued) -> Letter:
        return decode(contents[queued.id])

    def text_of(enclosed: Sequence[Queued]) -> str:
        return compose(list(map(opened, enclosed)))

    if first.parts:
        text, *rest = first.parts
        return Draft([first], text, text, rest, _buttons([opened(first)]))
    enclosed, whole = bundle(first, others, choice.rival, limits, text_of)
    if not whole.strip():
        raise ValueError(f"{opened(first).template} says nothing")
    text, *rest = in_parts(whole, limits, first.drill)
    letters = list(map(opened, enclosed))
    return Draft(enclosed, text, text, rest, _buttons(letters), _contact_button(letters, words))


def draft_sign_in(
    queued: Queued, letter: Letter, limits: Limits, words: Words, link: str, token: str
) -> Draft:
    linked = replace(letter, data={**letter.data, "link": link})
    text = words.composer(public=limits.public)([linked])
    return Draft([queued], text, text.replace(token, HIDDEN))


def _buttons(letters: Sequence[Letter]) -> list[tuple[Button, ...]]:
    return [letter.buttons for letter in letters if letter.buttons]


def _contact_button(letters: Sequence[Letter], words: Words) -> str | None:
    wanted = any(letter.ask_contact for letter in letters)
    return words.render("parts.share_contact", {}, Style.FULL) if wanted else None
