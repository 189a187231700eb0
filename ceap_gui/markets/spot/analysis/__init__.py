"""What can be established about a result, as plain data."""
