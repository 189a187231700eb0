"""Panels and editors that every market can use."""
