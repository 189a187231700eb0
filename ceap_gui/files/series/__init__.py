"""Meter and price files."""
