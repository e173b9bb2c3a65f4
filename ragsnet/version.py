"""The version of ragsnet."""

__version__ = "1.1.0"
