"""All that is served over HTTP: the carriers' webhooks, health and the API."""
