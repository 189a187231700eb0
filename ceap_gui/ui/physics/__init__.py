"""Electrical data and the check of the grid, as the window shows them."""
