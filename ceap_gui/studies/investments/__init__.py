"""Whether a variant, or a larger battery, roof or link, pays for itself."""
