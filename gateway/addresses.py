"""Where a person can be reached: a medium and a value, written as `sms:+15595550101`."""

from enum import StrEnum
from functools import lru_cache
from sys import intern

Address = str


class Medium(StrEnum):
    SMS = "sms"  # an E.164 number
    VOICE = "voice"  # an E.164 number
    TELEGRAM = "telegram"  # a chat ID; a group's is negative
    APRS = "aprs"  # a callsign, upper case
    MESH = "mesh"  # a Meshtastic node as `!a1b2c3d4`, or a channel as `^1`
    BOARD = "board"  # the name of a member at the board, or of one the API speaks for

    def address(self, value: str | int) -> Address:
        return intern(f"{self}:{value}")  # thousands of records may name one address


@lru_cache(maxsize=1024)
def medium_of(address: Address) -> Medium:
    return Medium(address.partition(":")[0])


def value_of(address: Address) -> str:
    return address.partition(":")[2]


def is_group(address: Address) -> bool:
    return address.startswith(("telegram:-", "mesh:^"))


def is_radio(address: Address) -> bool:
    return medium_of(address) in (Medium.APRS, Medium.MESH)
