"""What the paths that need no cloud share: holding a link, and losing nothing that crosses it."""
