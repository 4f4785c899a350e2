"""A stand-in for Telegram's Bot API on loopback, for tests, fault runs and benchmarks.

Any method can be scripted by its name, such as `sendMessage` or `getUpdates`.
"""

import asyncio
import contextlib
import itertools
import json
import time
from dataclasses import dataclass, field

from aiohttp import web

from tests.channels.loopback import PUBLIC_URL, Carrier, Trouble

TOKEN = "123456:" + "c" * 35
ENVIRONMENT = {"TELEGRAM_BOT_TOKEN": TOKEN}
MOST_IN_A_GROUP_MINUTE = 20


def error(status, description, **parameters):
    body = {"ok": False, "error_code": status, "description": description}
    return Trouble(status, body | ({"parameters": parameters} if parameters else {}))


def _refusal(status, description, **parameters):
    return web.json_response(error(status, description, **parameters).body, status=status)


def _result(value):
    return web.json_response({"ok": True, "result": value})


def user(number):
    return {"id": number, "is_bot": False, "first_name": "Medic"}


def chat(number):
    return {"id": number, "type": "private" if number > 0 else "supergroup"}


@dataclass
class Sent:
    to: int
    text: str
    markup: dict | None
    at: float = field(default_factory=time.monotonic)


class Telegram(Carrier):
    def __init__(self, public_url=PUBLIC_URL):
        super().__init__([web.post("/bot{token}/{method}", self._handle)], public_url)
        self.me = user(123456) | {"can_join_groups": True, "can_read_all_group_messages": True}
        self.pending = []  # updates, until they are confirmed
        self.sent = []
        self.webhook = {}  # as given to setWebhook
        self.webhook_errors = {}  # more for getWebhookInfo to show
        self.blocked = set()
        self.moved = {}  # a group's old ID -> its new one
        self.floods = 0  # how often a group's limit was broken
        self.update_ids = itertools.count(1000)
        self._ids = itertools.count(1)
        self._news = asyncio.Event()

    def heard(self, number):
        return [each.text for each in self.sent if each.to == number]

    def message(self, sender, body=None, group=None, **fields):
        """A message, for `push`."""
        made = {"message_id": next(self._ids), "date": int(time.time()), "from": user(sender)}
        return made | {"chat": chat(group or sender)} | ({"text": body} if body else {}) | fields

    def text(self, sender, body=None, group=None, **fields):
        return self.push(message=self.message(sender, body, group, **fields))

    def edit(self, update, **fields):
        changed = update["message"] | {"edit_date": int(time.time())} | fields
        return self.push(edited_message=changed)

    def press(self, sender, data, group=None):
        under = {"message_id": 1, "date": 0, "chat": chat(group or sender)}
        press = {"id": str(next(self._ids)), "from": user(sender), "message": under, "data": data}
        return self.push(callback_query=press)

    def push(self, **update):
        update = {"update_id": next(self.update_ids)} | update
        self.pending.append(update)
        self._news.set()
        if self.webhook:
            self.soon(self._deliver_until_taken(update))
        return update

    async def deliver(self, update):
        """Call the webhook once, and return the status."""
        headers = {"X-Telegram-Bot-Api-Secret-Token": self.webhook.get("secret_token", "")}
        return (await self.call_gateway(self.webhook["url"], json=update, headers=headers))[0]

    async def _deliver_until_taken(self, update):
        while self.webhook and update in self.pending:
            if await self.deliver(update) == 200:
                self.pending = [each for each in self.pending if each is not update]
            await asyncio.sleep(0.1)

    async def _handle(self, request):
        if request.match_info["token"] != TOKEN:
            return _refusal(401, "Unauthorized")
        method = request.match_info["method"]
        act = {
            "getMe": self._get_me,
            "getUpdates": self._get_updates,
            "sendMessage": self._send_message,
            "answerCallbackQuery": self._agree,
            "setWebhook": self._set_webhook,
            "deleteWebhook": self._delete_webhook,
            "getWebhookInfo": self._get_webhook_info,
        }[method]
        return await self._answer(request, method, dict(await request.post()), act)

    async def _get_me(self, form):
        return _result(self.me)

    async def _agree(self, form):
        return _result(True)

    async def _get_updates(self, form):
        if self.webhook:
            return _refusal(409, "Conflict: can't use getUpdates method while webhook is active")
        offset = int(form.get("offset", 0))
        self.pending = [each for each in self.pending if each["update_id"] >= offset]
        if not self.pending:
            self._news.clear()
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._news.wait(), float(form.get("timeout", 0)))
        return _result(self.pending[:100])

    async def _send_message(self, form):
        to, markup = int(form["chat_id"]), json.loads(form.get("reply_markup", "null"))
        refusal = next(self._refusals(to, form.get("text", ""), markup or {}), None)
        if refusal is not None:
            return refusal
        self.sent.append(Sent(to, form["text"], markup))
        return _result({"message_id": next(self._ids), "date": int(time.time()), "chat": chat(to)})

    def _refusals(self, to, text, markup):
        if to in self.blocked:
            yield _refusal(403, "Forbidden: bot was blocked by the user")
        if to in self.moved:
            yield _refusal(400, "Bad Request: upgraded", migrate_to_chat_id=self.moved[to])
        if not 0 < len(text.strip()) <= 4096:
            yield _refusal(400, "Bad Request: message is empty or too long")
        buttons = [each for row in markup.get("inline_keyboard", ()) for each in row]
        if any(len(each["callback_data"].encode()) > 64 for each in buttons):
            yield _refusal(400, "Bad Request: BUTTON_DATA_INVALID")
        if to < 0 and "keyboard" in markup:
            yield _refusal(400, "Bad Request: phone number can be requested in private chats only")
        if to < 0 and self._sent_in_last_minute(to) >= MOST_IN_A_GROUP_MINUTE:
            self.floods += 1
            yield _refusal(429, "Too Many Requests: retry after 30", retry_after=30)

    def _sent_in_last_minute(self, to):
        return sum(each.to == to and each.at > time.monotonic() - 60 for each in self.sent)

    async def _set_webhook(self, form):
        self.webhook = form
        for update in self.pending:
            self.soon(self._deliver_until_taken(update))
        return _result(True)

    async def _delete_webhook(self, form):
        self.webhook = {}
        return _result(True)

    async def _get_webhook_info(self, form):
        info = {"url": self.webhook.get("url", ""), "pending_update_count": len(self.pending)}
        return _result(info | self.webhook_errors)
