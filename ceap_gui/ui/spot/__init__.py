"""The spot market in the window."""
