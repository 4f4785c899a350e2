"""Setting a site up and keeping it: `init`, `check`, `link`, `backup` and retention."""
