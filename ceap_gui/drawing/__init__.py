"""Paints diagrams and charts, on screen or off it."""
