"""The day-ahead auction in the window."""
