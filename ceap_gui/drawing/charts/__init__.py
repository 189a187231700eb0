"""Renders chart descriptions with pyqtgraph."""
