"""SMS without the cloud, through Kannel."""

import re
from collections.abc import Callable

from pydantic import SecretStr
from yarl import URL

from gateway.channels.base import Channel, Port
from gateway.channels.kannel.channel import KannelChannel
from gateway.channels.kannel.client import Client
from gateway.channels.kannel.webhooks import Webhooks
from gateway.errors import SetupError
from gateway.site.secrets import Secrets
from gateway.site.settings import Http, Settings

_LOOPBACK_FOR = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def channels(
    settings: Settings, secrets: Secrets, port_for: Callable[[str], Port]
) -> list[Channel]:
    if not settings.kannel:
        return []
    password, secret = _credentials(secrets)
    port = port_for(KannelChannel.name)
    channel = KannelChannel(
        settings.kannel,
        port,
        client=Client(settings.kannel, password),
        webhooks=Webhooks(secret, settings.phone_region, port),
        gateway_url=settings.kannel.gateway_url or _local_url(settings.http),
    )
    return [channel]


async def check(settings: Settings, secrets: Secrets) -> list[str]:
    """Signs in and reads the status, and sends nothing."""
    if not settings.kannel:
        return []
    try:
        client = Client(settings.kannel, _credentials(secrets)[0])
    except SetupError as error:
        return [str(error)]
    try:
        return list(filter(None, [await client.smsbox_problem(), await client.network_problem()]))
    finally:
        await client.close()


def _credentials(secrets: Secrets) -> tuple[str, str]:
    password = _required(secrets.kannel_password, "KANNEL_PASSWORD", "the sendsms-user's password")
    secret = _required(secrets.kannel_secret, "KANNEL_SECRET", "the secret in the post-url")
    if not password.isprintable():
        raise SetupError("KANNEL_PASSWORD has a line break or the like in it. Set it again.")
    # It stands in a URL, in which Kannel also expands every %.
    if not re.fullmatch(r"[A-Za-z0-9._~-]{16,}", secret):
        raise SetupError(
            "KANNEL_SECRET must be 16 or more letters and digits. Make one with "
            "`openssl rand -hex 16`, and put it in the post-url of kannel.conf too."
        )
    return password, secret


def _required(secret: SecretStr | None, name: str, meaning: str) -> str:
    if not secret:
        raise SetupError(f"[kannel] needs {name} in the environment: {meaning} in kannel.conf.")
    return secret.get_secret_value()


def _local_url(http: Http) -> str:
    """Not the public URL, which may be out of reach just when Kannel is needed."""
    host = _LOOPBACK_FOR.get(http.host, http.host)
    return str(URL.build(scheme="http", host=host, port=http.port))
