"""What other systems are told: the public events, and the webhooks that carry them."""
