"""What a handler can find in the application."""

from aiohttp import web

from gateway.service.gateway import Gateway
from gateway.site.secrets import Secrets

GATEWAY = web.AppKey("gateway", Gateway)
SECRETS = web.AppKey("secrets", Secrets)
