"""The voice channel. Voicemail presses no key, so it hears no details and counts as no answer."""

import asyncio
import textwrap
from collections.abc import Sequence
from typing import Any

from aiohttp import web
from twilio.twiml.voice_response import VoiceResponse

from gateway.addresses import Address, Medium, value_of
from gateway.channels.base import Fault, Outbound, Port, Progress, SendError
from gateway.channels.sms import plain
from gateway.channels.twilio import CALLS, LONGEST_GREETING, voice_limits
from gateway.channels.twilio.account import Account
from gateway.channels.twilio.webhooks import Fields, outbound_id, required
from gateway.inbound import KeyPressed, Text

KEY_PATH = "/twilio/voice/key"
ACCEPT_PATH = "/twilio/voice/accept"
STATUS_PATH = "/twilio/voice/status"

RING_SECONDS = 30
KEY_SECONDS = 8
LONGEST_SAY = 3000

_UNANSWERED = {
    "completed": "no key was pressed, so it may have been voicemail",
    "busy": "the line was busy",
    "no-answer": "nobody answered",
    "failed": "the call could not be made",
    "canceled": "the call was canceled",
}


class TwilioCalls:
    name = CALLS
    medium = Medium.VOICE

    def __init__(self, account: Account, port: Port) -> None:
        self.limits = voice_limits()
        self._account = account
        self._port = port
        self._url = account.webhooks.url
        account.watchers.append(port.health)

    def routes(self) -> Sequence[web.RouteDef]:
        route = self._account.webhooks.route
        return [
            route(KEY_PATH, self._key_pressed),
            route(ACCEPT_PATH, self._choice_made),
            route(STATUS_PATH, self._call_ended),
        ]

    async def listen(self) -> None:
        await asyncio.Event().wait()  # all comes by webhook, and the SMS channel watches the link

    async def send(self, message: Outbound) -> Progress:
        twiml = VoiceResponse()
        _ask(twiml, plain(message.text)[:LONGEST_GREETING], self._url(KEY_PATH, id=message.id))
        async with self._account.request() as api:
            await api.calls.create_async(
                to=value_of(message.to),
                from_=self._account.numbers[0],
                twiml=str(twiml),
                timeout=RING_SECONDS,
                status_callback=self._url(STATUS_PATH, id=message.id),
            )
        return Progress.ACCEPTED

    async def close(self) -> None:
        await self._account.close()

    async def _key_pressed(self, form: Fields, query: Fields) -> str | None:
        if not form.get("Digits"):
            return None
        ours, call, callee = outbound_id(query), required(form, "CallSid"), _callee(form)
        script = await self._port.call_script(callee)  # first, as the key press may close notices
        await self._port.accept(f"{call}:key", KeyPressed(sender=callee))
        await self._port.remember(f"answered:{callee}", call)  # another gateway may see it end
        await self._port.progress(ours, Progress.DELIVERED)

        twiml = VoiceResponse()
        _say(twiml, script.details)  # outside the Gather: a bouncing finger accepts nothing unheard
        if script.prompt and script.accept:
            # The signed URL carries what was read out, since more may have opened by the time
            # of the answer. In hex, no proxy can re-encode it and so break the signature.
            action = self._url(ACCEPT_PATH, id=ours, text=script.accept.encode().hex())
            _ask(twiml, script.prompt, action)
        _say(twiml, script.goodbye)
        return str(twiml)

    async def _choice_made(self, form: Fields, query: Fields) -> str | None:
        if form.get("Digits") != "1":
            return await self._key_pressed(form, query)  # any other key says it all again
        callee = _callee(form)
        text = Text(sender=callee, body=bytes.fromhex(required(query, "text")).decode())
        await self._port.accept(f"{required(form, 'CallSid')}:accept", text)
        twiml = VoiceResponse()
        _say(twiml, (await self._port.call_script(callee)).goodbye)
        return str(twiml)

    async def _call_ended(self, form: Fields, query: Fields) -> None:
        ours, why = outbound_id(query), _UNANSWERED.get(required(form, "CallStatus"))
        answered = await self._port.recall(f"answered:{_callee(form)}")
        if why and answered != required(form, "CallSid"):
            await self._port.failed(ours, SendError(Fault.UNREACHABLE, why))


def _callee(form: Fields) -> Address:
    return Medium.VOICE.address(required(form, "To"))


def _say(twiml: Any, text: str, times: int | None = None) -> None:
    for part in textwrap.wrap(plain(text), LONGEST_SAY):
        twiml.say(part, loop=times)


def _ask(twiml: Any, text: str, action: str) -> None:
    # By default # would end the Gather with no digit, and so count as silence.
    gather = twiml.gather(num_digits=1, action=action, timeout=KEY_SECONDS, finish_on_key="")
    _say(gather, text, times=2)
