"""A transcript: who texts what, and when. docs/training.md describes the format."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from gateway.errors import SetupError
from gateway.files.codepages import decode
from gateway.files.mistakes import Mistake, mistakes_in
from gateway.files.text import read_bytes
from gateway.names import suggestion
from gateway.plans.load import BUNDLED

FOLDER = Path(__file__).parent / "transcripts"
DEFAULT = FOLDER / "first-patient.txt"

_TIMED = re.compile(r"(?P<time>\d+(?::\d+)+)(?:\s+(?P<rest>.*))?")
_TIME = re.compile(r"(?:(\d{1,2}):(?=\d\d:))?(\d{1,3}):([0-5]\d)")
_PLAN = re.compile(r"plan\s*[:=]\s*(.*)", re.IGNORECASE)
_UNCLOSED = re.compile(r"\bOK\s*\{[^}]*$", re.IGNORECASE)
_EXAMPLE = "Write it like `0:30 Medic 305: RED 0853 M45 chest`."


@dataclass(frozen=True)
class Cue:
    """One timed line. Without a speaker, it only lets time pass."""

    line: int
    seconds: int
    speaker: str = ""
    text: str = ""
    captions: tuple[str, ...] = ()  # shown before it


@dataclass(frozen=True)
class Transcript:
    path: Path
    plan: str | None
    cues: tuple[Cue, ...]


def transcript_path(name_or_path: str | None) -> Path:
    """A bundled plan's name stands for that plan's transcript."""
    if name_or_path is None:
        return DEFAULT
    if name_or_path.casefold() in BUNDLED:
        return FOLDER / f"{name_or_path.casefold()}.txt"
    if name_or_path.isalnum() and not Path(name_or_path).exists():
        advice = suggestion(name_or_path, BUNDLED)
        raise SetupError(f'"{name_or_path}" is neither a file nor a bundled plan. {advice}')
    return Path(name_or_path)


def read_transcript(path: Path) -> Transcript:
    reader = _Reader()
    with mistakes_in(path):
        for number, line in enumerate(decode(read_bytes(path)).split("\n"), start=1):
            reader.take(number, line)
        if not any(cue.speaker for cue in reader.cues):
            raise Mistake("line 1", f"nobody says anything in this file. {_EXAMPLE}")
    return Transcript(path, reader.plan, tuple(reader.cues))


class _Reader:
    def __init__(self) -> None:
        self.plan: str | None = None
        self.cues: list[Cue] = []
        self._captions: list[str] = []

    def take(self, number: int, raw: str) -> None:
        line = raw.replace("\ufeff", "").replace("\u200b", "").strip()
        try:
            if line.startswith("##"):
                self._captions.append(line.lstrip("#").strip())
            elif not line or line.startswith("#"):
                return
            elif timed := _TIMED.fullmatch(line):
                self._add(number, timed["time"], timed["rest"] or "")
            elif line.startswith("+"):
                self._continue(line[1:].strip())
            elif plan := _PLAN.fullmatch(line):
                self._name_plan(plan[1].strip("\"'"))
            else:
                raise ValueError(
                    f"does not begin with a time. {_EXAMPLE} A text's next line begins with +."
                )
        except ValueError as error:
            raise Mistake(f"line {number}", str(error)) from None

    def _add(self, number: int, time: str, rest: str) -> None:
        seconds = _seconds(time)
        if self.cues and seconds < (last := self.cues[-1]).seconds:
            raise ValueError(
                f"{time} is earlier than line {last.line}. Times count from the start."
            )
        speaker, _, text = (part.strip() for part in rest.partition(":"))
        if rest and not (speaker and text):
            raise ValueError(f"needs a name, a colon and a text. {_EXAMPLE}")
        if _UNCLOSED.search(text):
            raise ValueError("has no closing brace. Write it like `OK {M305}`.")
        self.cues.append(Cue(number, seconds, speaker, text, tuple(self._captions)))
        self._captions.clear()

    def _continue(self, text: str) -> None:
        if not (self.cues and self.cues[-1].speaker):
            raise ValueError("begins with +, but there is no text above it to continue.")
        self.cues[-1] = replace(self.cues[-1], text=f"{self.cues[-1].text}\n{text}")

    def _name_plan(self, name: str) -> None:
        if self.cues or self.plan:
            raise ValueError("the plan is named once, above the first text.")
        if name.casefold() not in BUNDLED:
            raise ValueError(f'"{name}" is not a bundled plan. {suggestion(name, BUNDLED)}')
        self.plan = name.casefold()


def _seconds(time: str) -> int:
    if not (match := _TIME.fullmatch(time)):
        raise ValueError(f"{time} is not a time since the start. Write it like 2:05 or 1:02:05.")
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return (hours * 60 + minutes) * 60 + seconds
