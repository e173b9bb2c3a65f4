"""The studies of van Wieringen and Peeters (2016), redone with the public API."""
