"""Deriving offers in the window."""
