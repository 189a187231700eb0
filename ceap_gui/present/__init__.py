"""Results as words, tables, charts and reports, in plain data."""
