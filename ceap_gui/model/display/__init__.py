"""What a market shows, as plain data: the window, the command and the reports all render these."""
