"""The day-ahead auction's results for people."""
