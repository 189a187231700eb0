"""Derived offers for people."""
