"""What scripts/reproduce needs to write docs/validation.md from the runs in data/."""
