"""The main window, and the parts that every view shares."""
