"""Frozen data and its algebra: valuations, scenarios and results."""
