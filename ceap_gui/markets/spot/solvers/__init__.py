"""The methods that clear one island. `methods` decides which run, and what counts as a proof."""
