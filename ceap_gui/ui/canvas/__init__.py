"""The canvas widget and its gestures."""
