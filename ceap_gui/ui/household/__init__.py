"""A prosumer's household, which every view shares."""
