"""Scenarios from and to spreadsheets."""
