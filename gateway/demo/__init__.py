"""A made-up county, transcripts to replay in it, and the trainer. Nothing here has a carrier."""

from gateway.demo.player import played

__all__ = ["played"]
