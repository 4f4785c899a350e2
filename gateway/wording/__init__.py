"""Puts letters into words, from the templates."""

from gateway.wording.wording import Wording

__all__ = ["Wording"]
