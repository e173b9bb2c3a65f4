"""The machine: threads, memory, files and Arrow buffers."""
