"""A stand-in for Twilio on loopback, for tests, fault runs and benchmarks.

Operations that can be scripted: `send`, `list`, `call`, `account` and `numbers`.
"""

import asyncio
import base64
import hmac
import time
import uuid
from collections import defaultdict, deque
from dataclasses import dataclass, field
from datetime import datetime
from email.utils import formatdate, parsedate_to_datetime
from urllib.parse import parse_qsl, urldefrag, urlencode
from xml.etree import ElementTree

from aiohttp import web

from gateway.channels.sms import segments
from tests.channels.loopback import PUBLIC_URL, Carrier, Trouble

ACCOUNT, TOKEN, NUMBER = "AC" + "0" * 32, "a" * 32, "+15595550100"
ENVIRONMENT = {"TWILIO_ACCOUNT_SID": ACCOUNT, "TWILIO_AUTH_TOKEN": TOKEN}
ROOT = f"/2010-04-01/Accounts/{ACCOUNT}"
LOOP_TEXTS, LOOP_SECONDS = 30, 30

_CREDENTIALS = "Basic " + base64.b64encode(f"{ACCOUNT}:{TOKEN}".encode()).decode()


def signature(url, form):
    signed = url + "".join(name + form[name] for name in sorted(form))
    return base64.b64encode(hmac.digest(TOKEN.encode(), signed.encode(), "sha1")).decode()


def error(code, status=400, taken=False):
    return Trouble(status, {"code": code, "message": "refused", "status": status}, taken=taken)


def _refusal(code, status=400):
    return web.json_response(error(code, status).body, status=status)


@dataclass
class Sent:
    """A text that Twilio took, or a call, whose `text` is its TwiML."""

    sid: str
    line: str
    to: str
    text: str
    callback: str | None
    at: float = field(default_factory=time.monotonic)

    @property
    def segments(self):
        return segments(self.text)


class Twilio(Carrier):
    def __init__(self, numbers=(NUMBER,), public_url=PUBLIC_URL):
        routes = [
            self._route("POST", "/Messages.json", "send", self._send),
            self._route("GET", "/Messages.json", "list", self._list),
            self._route("POST", "/Calls.json", "call", self._call),
            self._route("GET", ".json", "account", self._account),
            self._route("GET", "/IncomingPhoneNumbers.json", "numbers", self._numbers),
        ]
        super().__init__(routes, public_url)
        sms_url = f"{public_url}/twilio/sms#rc=3&rp=ct,rt,5xx"
        self.numbers = {each: {"sms_url": sms_url, "sms_method": "POST"} for each in numbers}
        self.account = {"sid": ACCOUNT, "status": "active", "type": "Full"}
        self.sent, self.calls = [], []
        self.listed = []  # the message list, oldest first
        self.filters = True  # whether the list heeds To and DateSent>
        self.statuses = ()  # called back after each send, such as ("sent", "delivered")
        self.opted_out = set()
        self.loops_cut = 0  # how often the loop guard has tripped
        self._recent = defaultdict(deque)
        self._cut_until = defaultdict(float)

    def heard(self, phone):
        return [each.text for each in self.sent if each.to == phone]

    def receive(self, sender, body, to=NUMBER, at=None, **fields):
        """List a text, and return the form of its webhook, which is not called."""
        record = self._record(sender, to, body, "inbound", "received", at)
        record["num_media"] = fields.get("NumMedia", "0")
        form = {"MessageSid": record["sid"], "From": sender, "To": to, "Body": body}
        return form | {"AccountSid": ACCOUNT, "NumMedia": "0", "FromCity": ""} | fields

    async def deliver(self, form):
        """Call the webhook of a text, and return the status."""
        return (await self.post(self.numbers[form["To"]]["sms_url"], form))[0]

    async def text(self, sender, body, **fields):
        return await self.deliver(self.receive(sender, body, **fields))

    async def post(self, url, form):
        """A signed request, tried again at once as far as the URL's fragment asks."""
        url, fragment = urldefrag(url)
        options = dict(parse_qsl(fragment))
        headers = {"X-Twilio-Signature": signature(url, form)}
        for _ in range(1 + int(options.get("rc", 1))):
            status, body = await self.call_gateway(url, data=form, headers=headers)
            if status and not (status >= 500 and "5xx" in options.get("rp", "")):
                break
        return status, body

    async def report(self, sent, status, code=None):
        """The status callback of a text."""
        form = {"MessageSid": sent.sid, "MessageStatus": status, "To": sent.to, "From": sent.line}
        return (await self.post(sent.callback, form | ({"ErrorCode": str(code)} if code else {})))[
            0
        ]

    async def press(self, call, digit, twiml=None):
        """Press a key in the Gather of this TwiML, by default the call's first."""
        action = ElementTree.fromstring(twiml or call.text).find("Gather").get("action")
        return await self.post(action, self._call_form(call, "in-progress") | {"Digits": digit})

    async def end(self, call, status="completed"):
        return (await self.post(call.callback, self._call_form(call, status)))[0]

    def _call_form(self, call, status):
        return {"CallSid": call.sid, "CallStatus": status, "To": call.to, "From": call.line}

    def _route(self, method, path, operation, act):
        async def handle(request):
            if request.headers.get("Authorization") != _CREDENTIALS:
                return _refusal(20003, 401)
            parameters = dict(await request.post() if method == "POST" else request.query)
            return await self._answer(request, operation, parameters, act)

        return web.route(method, ROOT + path, handle)

    def _record(self, sender, to, body, direction, status, at=None):
        date = formatdate(at or time.time())
        self.listed.append(
            {"sid": "SM" + uuid.uuid4().hex, "from": sender, "to": to, "body": body}
            | {"direction": direction, "status": status, "date_created": date, "date_sent": date}
        )
        return self.listed[-1]

    async def _send(self, form):
        line, to, body = form["From"], form["To"], form.get("Body", "")
        if code := self._why_not(line, to, body):
            return _refusal(code)
        record = self._record(line, to, body, "outbound-api", "queued")
        sent = Sent(record["sid"], line, to, body, form.get("StatusCallback"))
        self.sent.append(sent)
        if sent.callback and self.statuses:
            self.soon(self._report_all(sent))
        return web.json_response(record, status=201)

    def _why_not(self, line, to, body):
        if line not in self.numbers:
            return 21606
        if not 0 < len(body) <= 1600:
            return 21617 if body else 21602
        if to in self.opted_out:
            return 21610
        return 14107 if self._is_a_loop((line, to)) else None

    def _is_a_loop(self, pair):
        now, recent = time.monotonic(), self._recent[pair]
        if now < self._cut_until[pair]:
            return True
        recent.append(now)
        while recent[0] <= now - LOOP_SECONDS:
            recent.popleft()
        if len(recent) > LOOP_TEXTS:
            self._cut_until[pair] = now + LOOP_SECONDS
            self.loops_cut += 1
        return len(recent) > LOOP_TEXTS

    async def _report_all(self, sent):
        for status in self.statuses:
            await asyncio.sleep(0.01)
            await self.report(sent, status)

    async def _list(self, query):
        end = int(query.get("PageToken", len(self.listed)))  # new texts do not shift later pages
        size, page = int(query.get("PageSize", 50)), []
        while end and len(page) < size:
            end -= 1
            if not self.filters or _passes(self.listed[end], query):
                page.append(self.listed[end])
        more = f"{ROOT}/Messages.json?{urlencode(query | {'PageToken': end})}" if end else None
        return web.json_response({"messages": page, "next_page_uri": more})

    async def _call(self, form):
        if len(form["Twiml"]) > 4000:
            return _refusal(32018)
        sid = "CA" + uuid.uuid4().hex
        self.calls.append(
            Sent(sid, form["From"], form["To"], form["Twiml"], form["StatusCallback"])
        )
        return web.json_response({"sid": sid, "status": "queued"}, status=201)

    async def _account(self, query):
        return web.json_response(self.account)

    async def _numbers(self, query):
        found = [{"phone_number": number} | setup for number, setup in self.numbers.items()]
        return web.json_response({"incoming_phone_numbers": found, "next_page_uri": None})


def _passes(record, query):
    """By whole days, and strictly after: the least that Twilio's documentation can mean."""
    if query.get("To", record["to"]) != record["to"]:
        return False
    if "DateSent>" not in query or not record["date_sent"]:
        return True
    day = datetime.fromisoformat(query["DateSent>"]).date()
    return parsedate_to_datetime(record["date_sent"]).date() > day
