"""Runs markets in child processes, with progress and cancel."""
