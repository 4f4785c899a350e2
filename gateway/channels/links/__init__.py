"""What the radio channels share: holding a link, and losing nothing that crosses it."""
