"""Plays a transcript through a simulation."""

import re
from collections.abc import AsyncIterator
from dataclasses import replace
from datetime import datetime, time

from gateway.addresses import Medium
from gateway.demo.cast import Exchange, Person, open_notices, person_called
from gateway.demo.transcript import Cue, Transcript
from gateway.demo.words import say
from gateway.errors import SetupError
from gateway.inbound import Text
from gateway.simulation import Simulation
from gateway.simulation.simulation import START
from gateway.site.site import Site

PATIENCE = 60  # seconds that someone about to answer waits for what is still being sent
LAST_WORDS = 60  # seconds after the last line, for what is still being sent

_ANSWER = re.compile(r"\bOK\s*(?:\*|\{([^{}\n]*)\})", re.IGNORECASE)
_ANSWER_ALL = re.compile(r"OK\s*\*", re.IGNORECASE)


Entry = Exchange | str  # or a caption


def simulation_of(site: Site, database_url: str = "sqlite://") -> Simulation:
    """It starts at 14:00 on the site's own clocks. A site with no channel yet is lent phones."""
    if site.media == {Medium.BOARD}:
        site = replace(site, media=site.media | {Medium.SMS, Medium.TELEGRAM})
    start = datetime.combine(START.date(), time(14), site.timezone)
    return Simulation(site, database_url, start=start)


class Player:
    def __init__(self, simulation: Simulation, transcript: Transcript) -> None:
        """Every name is checked here, before anything is played."""
        self._simulation = simulation
        self._site = simulation.gateway.site
        self._transcript = transcript
        self._cast = {cue.speaker: self._person(cue) for cue in transcript.cues if cue.speaker}
        self._shown = 0

    async def play(self) -> AsyncIterator[Entry]:
        for cue in self._transcript.cues:
            await self._simulation.advance(cue.seconds - self._simulation.clock.monotonic())
            text = await self._filled_in(cue)
            for exchange in self._received():
                yield exchange
            for caption in cue.captions:
                yield caption
            if text is None and _ANSWER_ALL.fullmatch(cue.text):
                yield say("nothing_to_answer", name=self._cast[cue.speaker].name, line=cue.line)
            elif text is None:
                raise self._unanswerable(cue)
            elif cue.speaker:
                yield await self._say(self._cast[cue.speaker], text)
        await self._simulation.drain(at_most=LAST_WORDS)
        for exchange in self._received():
            yield exchange

    async def _say(self, person: Person, text: str) -> Exchange:
        now = self._simulation.clock.now()
        await self._simulation.send(Text(sender=person.address, body=text))
        return Exchange(at=now, name=person.name, address=person.address, text=text, theirs=True)

    def _received(self) -> list[Exchange]:
        news = self._simulation.sent[self._shown :]
        self._shown += len(news)
        return [Exchange.of(self._site, each.to, each.text, each.at, theirs=False) for each in news]

    async def _filled_in(self, cue: Cue) -> str | None:
        """The text with its notice numbers, or None if the speaker has no such notice."""
        if not _ANSWER.search(cue.text):
            return cue.text
        await self._simulation.drain(at_most=PATIENCE)
        try:
            return _with_numbers(cue.text, self._open_notices(cue))
        except LookupError:
            return None

    def _open_notices(self, cue: Cue) -> dict[int, str]:
        world, name = self._simulation.gateway.world, self._cast[cue.speaker].name
        return open_notices(self._site, world, self._simulation.sent, name)

    def _person(self, cue: Cue) -> Person:
        try:
            return person_called(self._site, cue.speaker)
        except LookupError as error:
            raise self._mistake(cue, str(error)) from None

    def _unanswerable(self, cue: Cue) -> SetupError:
        have = "".join(f"\n  {words}" for words in self._open_notices(cue).values())
        name = self._cast[cue.speaker].name
        problem = f"{name} has no such notice to answer."
        return self._mistake(cue, f"{problem} Open on that phone:{have or ' none.'}")

    def _mistake(self, cue: Cue, problem: str) -> SetupError:
        return SetupError(f"{self._transcript.path}: line {cue.line}: {problem}")


def _with_numbers(text: str, notices: dict[int, str]) -> str:
    """`OK *` answers every one of them, and `OK {M305}` the newest that has those words."""

    def numbers(match: re.Match[str]) -> str:
        wanted = _words(match[1] or "")
        found = [str(number) for number, said in notices.items() if wanted <= _words(said)]
        if not found:
            raise LookupError(match[0])
        return f"OK {' '.join(found) if match[1] is None else found[-1]}"

    return _ANSWER.sub(numbers, text)


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text.casefold()))
