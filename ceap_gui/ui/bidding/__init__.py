"""Deriving offers, and the rolling horizon."""
