"""Grids from power-system tools. Nothing in their files is run."""
