"""The Year view."""
