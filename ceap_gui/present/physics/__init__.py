"""The power flow as sentences, tables and charts."""
