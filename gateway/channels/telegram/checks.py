"""Whether the bot is set up as the gateway needs it. Nothing is sent, fetched or changed."""

from urllib.parse import urlsplit

from gateway.channels.base import SendError
from gateway.channels.telegram.api import Api
from gateway.channels.telegram.receiver import webhook_problem
from gateway.errors import SetupError
from gateway.site.carriers import TelegramSettings
from gateway.site.secrets import Secrets

WEBHOOK_PORTS = (None, 443, 80, 88, 8443)


async def problems_in(
    settings: TelegramSettings, public_url: str | None, secrets: Secrets
) -> list[str]:
    try:
        api = Api(settings, public_url, secrets)
    except SetupError as error:
        return str(error).splitlines()
    try:
        return await _privacy_problems(api) + await _webhook_problems(api)
    except SendError as error:
        return [f"The Telegram bot could not be checked: {error.detail}."]
    finally:
        await api.close()


async def _privacy_problems(api: Api) -> list[str]:
    async with api.request() as bot:
        me = await bot.get_me()
    if not me.can_join_groups or me.can_read_all_group_messages:
        return []
    return [
        "The Telegram bot is in privacy mode, so it misses reports in a group unless it is an "
        "admin. Tell @BotFather /setprivacy, choose Disable, and add the bot to each group again; "
        "or, if you use no groups, turn them off with /setjoingroups."
    ]


async def _webhook_problems(api: Api) -> list[str]:
    info, ours = await api.webhook_info(), urlsplit(api.webhook_url or "")
    polls = api.settings.mode == "polling"
    problems = []
    if (url := info.get("url")) and url != api.webhook_url:
        # Only its host is named: many programs put the token in the path.
        problems.append(
            f"The Telegram bot has a webhook at {urlsplit(url).hostname}, which takes its texts. "
            "Remove it with the Bot API's deleteWebhook, or give the gateway a bot of its own."
        )
    elif url and polls:
        problems.append(
            "The Telegram bot still has this gateway's webhook, which blocks polling. "
            'Start the gateway, which removes it, or set mode = "webhook" under [telegram].'
        )
    elif problem := webhook_problem(info):
        problems.append(f"{problem}.")
    if not polls and (ours.scheme != "https" or ours.port not in WEBHOOK_PORTS):
        problems.append(
            "Telegram calls a webhook only by https, on port 443, 80, 88 or 8443. "
            'Change public_url under [http], or set mode = "polling" under [telegram].'
        )
    return problems
