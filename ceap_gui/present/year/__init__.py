"""A year's study in words, tables and charts."""
