"""Forecasts, and the offers derived from them."""
