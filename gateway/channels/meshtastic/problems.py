"""What can be wrong with the node, and the mend."""

from collections.abc import Callable

from gateway.site.radio import MeshtasticSettings

NO_PACKAGE = (
    "[meshtastic] needs the meshtastic package (GPL-3.0). "
    "In the gateway's folder, run: pip install '.[meshtastic]'"
)


def no_link(settings: MeshtasticSettings, reason: str) -> str:
    place = settings.serial or f"{settings.host}:{settings.port}"
    return (
        f"No link to the Meshtastic node at {place} ({reason}). "
        "Switch it on and close any other app that uses it, or correct [meshtastic]."
    )


def not_private(settings: MeshtasticSettings, is_private: Callable[[int], bool]) -> str | None:
    if settings.channel is None or is_private(settings.channel):
        return None
    return (
        f"Channel {settings.channel} of the Meshtastic node has no secret key of its own, so it is "
        "not used. Give it a random key, or remove channel from [meshtastic]."
    )
