"""Who pays what for a cleared market."""
