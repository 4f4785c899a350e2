"""A channel as delivery sees it: its pace, and whether it is worth trying just now."""

import asyncio
import math

from gateway.addresses import Address
from gateway.channels.base import Channel, Fault, Outbound, Progress, SendError
from gateway.clock import Clock
from gateway.delivery.health import Health, Source
from gateway.delivery.pacing import Pace
from gateway.delivery.retry import PASSING, PATIENCE, backoff
from gateway.faults import Report

LONGEST_SEND = 120  # channels keep shorter limits of their own
LONGEST_REST = 5  # between tries of a channel that is down


class Outlet:
    def __init__(self, channel: Channel, health: Health, clock: Clock, report: Report) -> None:
        self.name = channel.name
        self.limits = channel.limits
        self.pace = Pace(channel.limits)
        self.probe_at = -math.inf  # while it is down, when one text may find out if it is back
        self._channel = channel
        self._health = health
        self._clock = clock
        self._report = report
        self._failures = 0
        self._refuses_all = False
        self._refused: Address | None = None  # the first whom the account was not allowed to text

    @property
    def up(self) -> bool:
        return self._health.problem(self.name) is None

    @property
    def last_resort_at(self) -> float:
        """When to try it though it is down. One recipient's timeouts must not stop the others."""
        return self.probe_at if self._refuses_all else -math.inf

    def rest(self) -> None:
        self.probe_at = self._clock.monotonic() + backoff(self._failures or 1, LONGEST_REST)

    async def send(self, message: Outbound) -> Progress | SendError:
        result = await self._try(message)
        if isinstance(result, SendError) and result.fault in PASSING:
            self._failed(result, message.to)
        else:
            self._failures, self._refuses_all, self._refused = 0, False, None
            self._health.note(self.name, Source.SEND, None)
        if result in (Progress.SENT, Progress.DELIVERED):
            self._health.note(self.name, Source.RECEIPT, None)
        return result

    async def _try(self, message: Outbound) -> Progress | SendError:
        try:
            async with asyncio.timeout(LONGEST_SEND):
                return await self._channel.send(message)
        except SendError as error:
            return error
        except TimeoutError:
            return SendError(Fault.UNKNOWN, "no answer from the carrier")
        except Exception as error:
            self._report(f"sending on {self.name}", error)
            return SendError(Fault.UNKNOWN, f"unexpected {type(error).__name__}")

    def _failed(self, error: SendError, to: Address) -> None:
        if error.fault is Fault.BUSY and error.retry_after:
            return  # a flood wait concerns one recipient
        self._failures += 1
        self._refuses_all = error.fault is Fault.LINK_DOWN
        if error.fault is Fault.ACCOUNT:  # which may bar one number only, such as a foreign one
            self._refused = self._refused or to
            self._refuses_all = to != self._refused
        if error.fault in (Fault.LINK_DOWN, Fault.ACCOUNT) or self._failures >= PATIENCE:
            self._health.note(self.name, Source.SEND, error.detail or error.fault.value)
            self.rest()
