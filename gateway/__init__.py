"""The mass-casualty messaging gateway."""
