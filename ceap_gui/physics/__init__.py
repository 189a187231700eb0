"""Power flows: what a set of trades does to voltages, currents and losses."""
