"""A year, or any run of whole days: everyone alone, sharing slot by slot, and the auction day after day."""
