"""Time and memory. Each module is a study that runs on its own."""
