"""Takes letters from the outbox to the carriers: most urgent first, bundled, paced and retried."""
