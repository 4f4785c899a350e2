"""What comes from the environment, and never from a file."""

import os
import re
from pathlib import Path

from pydantic import SecretStr, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

FILE_NAME = "secrets.env"  # beside the site file, for systemd, Compose or a shell to load


class Secrets(BaseSettings):
    model_config = SettingsConfigDict(env_ignore_empty=True, frozen=True)

    twilio_account_sid: str | None = None
    twilio_auth_token: SecretStr | None = None
    telegram_bot_token: SecretStr | None = None
    kannel_password: SecretStr | None = None  # of its sendsms user
    kannel_secret: SecretStr | None = None  # which Kannel gives with each inbound text
    mci_api_token: SecretStr | None = None
    mci_database_url: SecretStr | None = None

    @field_validator("*", mode="before")
    @classmethod
    def _trimmed(cls, value: object) -> object:
        """An environment file saved on Windows leaves a carriage return on each value."""
        return (value.strip() or None) if isinstance(value, str) else value


def unloaded(file: Path) -> list[str]:
    """The variables that this environment file sets, and the environment lacks."""
    try:
        text = file.read_text("utf-8-sig", errors="replace")
    except OSError:  # there need be none, and the gateway's user need not be able to read it
        return []
    names = re.findall(r"""(?m)^(?:export )?(\w+)=["']?[^\s"']""", text)
    return [name for name in names if not os.environ.get(name)]
