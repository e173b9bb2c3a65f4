"""The network and what can be learned from it."""
