"""The CEAP in whole numbers, where nothing is rounded and no tolerance is needed."""
