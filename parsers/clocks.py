"""When a unit will arrive (`eta 12`, `eta 14:32`), and when a patient was seen (`@1432`)."""

from datetime import time

from parsers.commands import Eta
from parsers.english import MEASURES
from parsers.phrases import words
from parsers.reading import Problem
from parsers.tokens import Line, Match, read_decimal

ETA_WORDS = words("eta out")  # one of these is in every ETA
_MINUTES = words("m min mins minute minutes mn")
_HOURS = words("h hr hrs hour hours")
_BEFORE_AN_ETA = words("is of in about approx approximately around at under")
_NOT_KNOWN = words("unknown unk tbd pending")
_LONGEST_ETA = 240
_LONGEST_UNNAMED = 180  # `eta 230` is half past two


def read_eta(line: Line, at: int) -> Match[Eta | Problem] | None:
    if line[at].word != "eta":
        duration = read_duration(line, at) if line[at + 2].word == "out" else None
        return Match(duration.value, duration.end) if duration else None
    start = line.skip(at + 1, _BEFORE_AN_ETA, most=2)
    if line[start].word in _NOT_KNOWN:
        return Match(Eta(), start + 1)
    if minutes := _minutes(line, start):
        return Match(Eta(eta_minutes=minutes.value), minutes.end)
    if clock := _clock(line, start):
        return Match(Eta(eta_clock=clock.value), clock.end)
    end = _number_end(line, start) if line[start].number is not None else at + 1
    return Match(Problem(code="bad_eta", word=line.quote(at, max(end, start + 1))), end)


def read_observed(line: Line, at: int) -> Match[time | Problem] | None:
    token = line[at]
    if "@" not in token.gap or token.number is None:
        return None
    if clock := _clock(line, at):
        return None if line[clock.end].word in MEASURES else Match(clock.value, clock.end)
    if len(token.word) < 4 and line[at + 1].gap != ":":
        return None  # `@ 55 mph`
    end = _number_end(line, at)
    return Match(Problem(code="bad_time", word="@" + line.quote(at, end)), end)


def _number_end(line: Line, at: int) -> int:
    return at + 2 if line[at + 1].gap == ":" and line[at + 1].number is not None else at + 1


def read_duration(line: Line, at: int) -> Match[Eta] | None:
    """`12 min`, where nothing but an ETA could be meant."""
    minutes = _minutes(line, at) if line[at + 1].word in _MINUTES - {"m"} else None
    return Match(Eta(eta_minutes=minutes.value), minutes.end) if minutes else None


def _minutes(line: Line, at: int) -> Match[int] | None:
    if line[at + 1].gap == "-" and line[at + 1].number is not None:
        at += 1  # of `10-15`, the later: nobody is called overdue too soon
    elif line[at + 1].word == "to" and line[at + 2].number is not None:
        at += 2
    number = read_decimal(line, at)
    if number is None or len(line[at].word) > 3 or _has_minutes_part(line, at):
        return None
    unit, end = line[number.end].word, number.end + 1
    if unit in _HOURS:
        rest = line[end].number if line[end].glued or line[end + 1].word in _MINUTES else None
        minutes, longest = number.value * 60 + (rest or 0), _LONGEST_ETA
        end = end if rest is None else line.skip(end + 1, _MINUTES, most=1)
    elif unit in _MINUTES and not (unit == "m" and line[end].attached):
        minutes, longest = number.value, _LONGEST_ETA
    else:
        minutes, longest, end = number.value, _LONGEST_UNNAMED, number.end
    is_hour = unit in ("am", "pm") and not line[number.end + 1].attached
    if minutes > longest or is_hour:
        return None
    return Match(round(minutes), end + (line[end].word == "out"))


def _has_minutes_part(line: Line, at: int) -> bool:
    following = line[at + 1]
    return following.gap in (":", ".") and following.number is not None and len(following.word) == 2


def _clock(line: Line, at: int) -> Match[time] | None:
    token = line[at]
    if token.number is None:
        return None
    if _has_minutes_part(line, at):
        hour, minute, end = token.number, line[at + 1].number or 0, at + 2
    elif len(token.word) in (3, 4):
        hour, minute, end = *divmod(token.number, 100), at + 1
    elif line[at + 1].word in ("am", "pm"):
        hour, minute, end = token.number, 0, at + 1
    else:
        return None
    half = line[end].word
    if half in ("am", "pm") and not line[end + 1].attached:
        hour, end = hour if hour > 12 else hour % 12 + 12 * (half == "pm"), end + 1
    if (hour, minute) == (24, 0):
        hour = 0
    return Match(time(hour, minute), line.skip(end, _HOURS)) if hour < 24 and minute < 60 else None
