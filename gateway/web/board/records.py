"""The list of incidents, and the records of each."""

from aiohttp import web

routes = web.RouteTableDef()
