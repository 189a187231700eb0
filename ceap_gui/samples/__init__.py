"""Generators and made-up profiles."""
