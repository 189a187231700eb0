"""Questions that take many clearings."""
