"""Errors that are shown to the person who runs the gateway, without a traceback."""


class SetupError(Exception):
    """A file, setting or secret is wrong. The message names it, and says how to mend it."""
