"""Every word a person reads. A site overrides any of it from its own templates folder."""
