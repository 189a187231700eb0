"""The `ceap` command."""
