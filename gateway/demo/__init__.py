"""A made-up county, transcripts to replay in it, and the trainer. Nothing here has a carrier."""
