"""All that is served over HTTP: the carriers' webhooks, health, the API and the board."""
