"""Setting a site up and keeping it: `init`, `check`, `backup` and retention."""
