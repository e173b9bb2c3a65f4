"""The folders that `run` and `compare` leave."""
