"""Spot offers derived from what a household with solar and a battery would really bid."""
