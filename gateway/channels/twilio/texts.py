"""The SMS channel."""

from collections.abc import Sequence

from aiohttp import web

from gateway.addresses import Medium, value_of
from gateway.channels import sms
from gateway.channels.base import Fault, Outbound, Port, Progress, SendError, Unavailable
from gateway.channels.cloud import keep_trying
from gateway.channels.twilio import TEXTS
from gateway.channels.twilio.account import Account
from gateway.channels.twilio.catch_up import CatchUp
from gateway.channels.twilio.faults import error_for
from gateway.channels.twilio.incoming import signal_of
from gateway.channels.twilio.webhooks import Fields, outbound_id, required

SMS_PATH, STATUS_PATH = "/twilio/sms", "/twilio/status"

_PROGRESS = {"sent": Progress.SENT, "delivered": Progress.DELIVERED, "read": Progress.DELIVERED}
_FAILED = frozenset({"failed", "undelivered", "canceled", "partially_delivered"})


class TwilioTexts:
    name = TEXTS
    medium = Medium.SMS

    def __init__(self, account: Account, port: Port) -> None:
        self.limits = sms.limits(account.settings.segments_per_second, account.numbers)
        self._account = account
        self._port = port
        self._catch_up = CatchUp(account, port)
        account.watchers.append(port.health)

    def routes(self) -> Sequence[web.RouteDef]:
        route = self._account.webhooks.route
        return [route(SMS_PATH, self._text_came), route(STATUS_PATH, self._status_came)]

    async def listen(self) -> None:
        await keep_trying(self._catch_up.run_and_rest, self._account.health)

    async def send(self, message: Outbound) -> Progress:
        body = sms.plain(message.text)
        if not body.strip() or len(body) > sms.LONGEST_TEXT:
            raise SendError(Fault.BAD_TEXT, f"an SMS holds 1 to {sms.LONGEST_TEXT} characters")
        numbers = self._account.numbers
        async with self._account.request() as api:
            made = await api.messages.create_async(
                to=value_of(message.to),
                from_=message.line if message.line in numbers else numbers[0],
                body=body,
                validity_period=self._account.settings.validity_seconds,
                status_callback=self._account.webhooks.url(STATUS_PATH, id=message.id),
            )
        if made.status in _FAILED:
            raise error_for(made.error_code)
        return _PROGRESS.get(made.status, Progress.ACCEPTED)

    async def close(self) -> None:
        await self._account.close()

    async def _text_came(self, form: Fields, query: Fields) -> None:
        opt_out_type = form.get("OptOutType")
        if opt_out_type == "HELP":
            return  # Twilio has answered it, and asks that we do not
        signal = signal_of(
            required(form, "From"),
            form.get("Body", ""),
            media=form.get("NumMedia"),
            opt_out_type=opt_out_type,
        )
        try:
            await self._port.accept(required(form, "MessageSid"), signal)
        except Unavailable:
            self._catch_up.owed.set()
            raise

    async def _status_came(self, form: Fields, query: Fields) -> None:
        ours, status = outbound_id(query), required(form, "MessageStatus")
        if status in _FAILED:
            await self._port.failed(ours, error_for(form.get("ErrorCode")))
        else:  # even `queued` settles a send whose answer was lost
            await self._port.progress(ours, _PROGRESS.get(status, Progress.ACCEPTED))
