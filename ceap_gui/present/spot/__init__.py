"""The spot market's results for people."""
