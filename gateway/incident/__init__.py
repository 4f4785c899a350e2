"""The rules of an incident. No I/O and no clock: (state, message, site, now) -> outcome."""

from gateway.incident import events as events  # decoding a record needs every kind to be known
