"""A command is a text like any other: it is stored, and the rules answer it."""

import re

from aiohttp import web

from gateway.addresses import Medium
from gateway.inbound import Text
from gateway.names import suggestion
from gateway.outbound import Letter
from gateway.service.gateway import Gateway
from gateway.store import feed, inbox
from gateway.web import replies
from gateway.web.api.answers import PREFIX, Refusal, mistakes_refused, respond
from gateway.web.api.models import Command, CommandResult, Reply
from gateway.web.keys import GATEWAY

CHANNEL = "api"
KEY_HEADER = "Idempotency-Key"
KEY_PATTERN = "^[!-~]{1,200}$"
REPLY_SECONDS = 2

routes = web.RouteTableDef()


@routes.post(f"{PREFIX}/commands")
async def submit_command(request: web.Request) -> web.Response:
    gateway, key = request.app[GATEWAY], request.headers.get(KEY_HEADER, "").strip()
    if not re.fullmatch(KEY_PATTERN, key):
        form = "1 to 200 ASCII characters without spaces, such as a UUID"
        raise Refusal(400, f"Send the header {KEY_HEADER}, new for each command: {form}.")
    with mistakes_refused(Command):
        command = Command.model_validate_json(await request.read())
    text = Text(sender=Medium.BOARD.address(command.member), body=command.text)
    if gateway.site.roster.named(command.member):  # else it may be a repeat, from before they left
        await gateway.submit(CHANNEL, key, text)
    stored = await _once_handled(gateway, key)
    if stored is None:
        advice = suggestion(command.member[:100], (each.name for each in gateway.site.roster))
        raise Refusal(422, f"member: Nobody on the roster has this name. {advice}")
    if stored.signal != text:
        raise Refusal(409, f"This {KEY_HEADER} was used for another command. Send a new one.")
    if stored.state is inbox.State.PENDING:
        return respond(CommandResult(status="pending", incident=None, replies=[]), 202)
    return respond(_result(gateway, stored))


async def _once_handled(gateway: Gateway, key: str) -> feed.Command | None:
    """Or as it stands when the time is up."""
    async for _ in replies.changes(gateway, REPLY_SECONDS):
        stored = await gateway.db.read(feed.command, CHANNEL, key)
        if stored is None or stored.state is not inbox.State.PENDING:
            break
    return stored


def _result(gateway: Gateway, stored: feed.Command) -> CommandResult:
    return CommandResult(
        status="handled" if stored.state is inbox.State.DONE else "failed",
        incident=stored.incident,
        replies=[_reply(gateway, letter) for letter in stored.replies if not letter.sign_in],
    )


def _reply(gateway: Gateway, letter: Letter) -> Reply:
    problem = replies.is_problem(letter)
    return Reply(text=gateway.wording.compose([letter]), problem=problem, notice=letter.number)
