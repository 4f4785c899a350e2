"""Who may speak, of which incident, and what becomes of a text that cannot be applied."""
