"""A message's curve, in plain Python or compiled. Both give the same pieces."""
