"""Clears an island whose flows obey more than their capacities. The exact methods do not apply here."""
