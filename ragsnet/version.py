"""The version of ragsnet."""

__version__ = "1.2.0"
