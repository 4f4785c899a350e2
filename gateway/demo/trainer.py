"""Plays the drill, and stands in for everyone whom the visitor is not playing."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from gateway.addresses import Medium, medium_of
from gateway.demo.alder import DEFAULT_PLAN
from gateway.demo.cast import open_notices
from gateway.demo.pace import PacedClock
from gateway.demo.stage import Stage
from gateway.demo.transcript import FOLDER, Cue, read_transcript
from gateway.incident.world import World
from gateway.site.members import Member

DRILL = FOLDER / "bus-crash.txt"
SPEEDS = (1, 2, 5, 10, 30)
PHONES = {"medic": "Medic 305", "nurse": "RMC nurse", "dispatcher": "Dispatch"}
VIEWS = {
    "command": "Battalion 1",
    "control": "RMC nurse",
    "hospital": "LMC nurse",
    "dispatch": "Dispatch",
}
BEDS = {"RMC": "R3 Y4 G6", "LMC": "R2 Y4 G8", "SAMC": "R0 Y4 G10", "VCH": "R1 Y3 G4"}

TIME_TO_ANSWER = timedelta(seconds=10)
LOOK_SECONDS = 1

Phase = Literal["ready", "playing", "paused", "finished"]


@dataclass(frozen=True, kw_only=True)
class Opening:
    """How a run begins."""

    plan: str = DEFAULT_PLAN
    speed: int = 5
    play: bool = False
    taken: frozenset[str] = frozenset()


class Trainer:
    def __init__(self, stage: Stage, clock: PacedClock, opening: Opening) -> None:
        self.stage = stage
        self.plan = opening.plan
        self.speed = opening.speed
        self.phase: Phase = "ready"
        self.taken = set(opening.taken)  # the people whom the visitor plays
        self.caption = ""
        self.prompts: dict[str, list[str]] = {}  # the lines that were left for the visitor to say
        self._clock = clock
        self._cues = deque(read_transcript(DRILL).cues)
        self._length = self._cues[-1].seconds
        self._began = clock.now()
        self._noticed: dict[tuple[str, int], datetime] = {}
        self._answered: set[int] = set()
        self._read = 0  # of the stage's exchanges
        if opening.play:
            self.play()

    @property
    def progress(self) -> float:
        return 0 if self.phase == "ready" else min(self._elapsed / self._length, 1)

    def play(self) -> None:
        if self.phase == "ready":
            self._began = self._clock.now()
            self.caption = " ".join(self._cues[0].captions)
        self._enter("playing" if self._cues else "finished")

    def pause(self) -> None:
        if self.phase == "playing":
            self._enter("paused")

    def set_speed(self, speed: int) -> None:
        self.speed = speed
        self._enter(self.phase)

    def take(self, name: str, taken: bool = True) -> None:
        if taken:
            self.taken.add(name)
        else:
            self.taken.discard(name)
            self.prompts.pop(name, None)

    async def visitor_says(self, name: str, text: str) -> None:
        self._visitor_acted(name)
        self.prompts[name] = [line for line in self.prompts.get(name, ()) if line != text]
        await self.stage.say(name, text)

    async def step(self) -> float:
        """Say whatever is due. Return the seconds until it is time to look again."""
        self._watch_the_board()
        while self.phase == "playing" and self._cues[0].seconds <= self._elapsed:
            await self._perform(self._cues.popleft())
            if not self._cues:
                self._enter("finished")
        world = await self.stage.settled_world()
        for name, answer in list(self._due_answers(world)):
            await self.stage.say(name, answer)
        return LOOK_SECONDS

    @property
    def _elapsed(self) -> float:
        return (self._clock.now() - self._began).total_seconds()

    def _enter(self, phase: Phase) -> None:
        self.phase = phase
        self._clock.set_speed({"playing": self.speed, "paused": 0}.get(phase, 1))
        self.stage.db.bells.ring_all_here()  # every wait was worked out at the old speed

    def _visitor_acted(self, name: str) -> None:
        if self.phase != "ready":
            self.take(name)

    def _watch_the_board(self) -> None:
        news, self._read = self.stage.exchanges[self._read :], len(self.stage.exchanges)
        for exchange in news:
            if exchange.theirs and medium_of(exchange.address) is Medium.BOARD:
                self._visitor_acted(exchange.name)

    async def _perform(self, cue: Cue) -> None:
        self.caption = " ".join(cue.captions) or self.caption
        if cue.speaker in self.taken:
            self.prompts.setdefault(cue.speaker, []).append(cue.text)
        elif cue.speaker:
            await self.stage.say(cue.speaker, cue.text)

    def _due_answers(self, world: World) -> Iterator[tuple[str, str]]:
        now, site = self._clock.now(), self.stage.site
        for member in filter(self._is_stood_in_for, site.roster):
            on_phone = open_notices(site, world, self.stage.phones.sent, member.name)
            for number, words in on_phone.items():
                since = self._noticed.setdefault((member.name, number), now)
                is_due = now - since >= TIME_TO_ANSWER and number not in self._answered
                if is_due and not _has_climbed_to(member, world, number):
                    self._answered.add(number)
                    yield member.name, answer_to(member, number, words)

    def _is_stood_in_for(self, member: Member) -> bool:
        """Until the drill begins, the phones on the page are the visitor's."""
        waits = self.phase == "ready" and member.name in PHONES.values()
        return member.order == 1 and member.name not in self.taken and not waits


def answer_to(member: Member, number: int, words: str) -> str:
    return (
        f"BEDS {BEDS[member.facility]}" if member.facility and "BEDS" in words else f"OK {number}"
    )


def _has_climbed_to(member: Member, world: World, number: int) -> bool:
    """Such a notice is left for the visitor, who would otherwise lose control to the backup."""
    notices = (incident.notices.open.get(number) for incident in world.incidents.values())
    return member.name not in PHONES.values() and any(it and it.step > 0 for it in notices)
