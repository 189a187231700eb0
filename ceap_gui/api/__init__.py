"""The public functions, by subject, so that a command loads only what it uses."""
