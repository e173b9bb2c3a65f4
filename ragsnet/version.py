"""The version of ragsnet."""

__version__ = "1.0.0"
