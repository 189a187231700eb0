"""The day-ahead market: a combinatorial auction for households with batteries."""
