"""The open scenario, its history, and the work that keeps results in step with it."""
