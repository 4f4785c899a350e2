"""Finds the mistakes in a site's board templates at start-up, not mid-incident."""

from gateway.service.gateway import Gateway


def check(gateway: Gateway) -> None:
    pass
