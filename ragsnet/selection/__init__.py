"""From a fit to the edges worth keeping."""
