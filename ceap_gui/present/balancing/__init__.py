"""The balancing market's results for people."""
