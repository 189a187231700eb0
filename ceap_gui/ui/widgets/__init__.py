"""Building blocks that know no market."""
