"""The balancing market in the window."""
