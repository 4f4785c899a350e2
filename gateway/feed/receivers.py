"""Each `[[webhook]]` of the site file, checked: which events it takes, and how they are signed."""

import base64
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from fnmatch import fnmatchcase

from standardwebhooks import Webhook as Signer

from gateway.errors import SetupError
from gateway.feed.events import TYPES
from gateway.names import suggestion
from gateway.site.settings import Settings
from gateway.site.webhooks import Webhook

SHORTEST_KEY = 24  # bytes, as Standard Webhooks asks
_MAKE_ONE = 'Make one with: echo "whsec_$(openssl rand -base64 32)". Give the receiver the same.'


@dataclass(frozen=True)
class Receiver:
    webhook: Webhook
    types: frozenset[str]
    keys: tuple[bytes, ...] = field(repr=False)  # several while one replaces another

    def headers(self, body: str, now: datetime) -> dict[str, str]:
        # Not the event's own ID, which a database restored from a backup gives out again.
        message = f"msg_{hashlib.sha256(body.encode()).hexdigest()[:32]}"
        return {
            "Content-Type": "application/json",
            "User-Agent": "mci-gateway",
            "webhook-id": message,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": " ".join(Signer(k).sign(message, now, body) for k in self.keys),
        }


def receivers(settings: Settings, environment: Mapping[str, str]) -> list[Receiver]:
    """Raises `SetupError`, with the mend."""
    return [Receiver(each, types_for(each), _keys(each, environment)) for each in settings.webhook]


def types_for(webhook: Webhook) -> frozenset[str]:
    types: set[str] = set()
    for pattern in webhook.events:
        if not (matches := {name for name in TYPES if fnmatchcase(name, pattern.lower())}):
            raise SetupError(
                f'webhook[{webhook.id}].events: "{pattern}" is not a type of event. '
                f"{suggestion(pattern, TYPES)}"
            )
        types |= matches
    return frozenset(types)


def _keys(webhook: Webhook, environment: Mapping[str, str]) -> tuple[bytes, ...]:
    variable = f"MCI_WEBHOOK_SECRET_{webhook.id.upper()}"
    keys = tuple(map(_key, environment.get(variable, "").split()))
    if not keys:
        raise SetupError(f"webhook[{webhook.id}] needs {variable} in the environment. {_MAKE_ONE}")
    if min(map(len, keys)) < SHORTEST_KEY:
        form = f"whsec_ and then at least {SHORTEST_KEY} bytes in base64"
        raise SetupError(f"{variable} must be {form}. {_MAKE_ONE}")
    return keys


def _key(secret: str) -> bytes:
    encoded = secret.removeprefix("whsec_").rstrip("=")
    try:
        return base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
    except ValueError:
        return b""
