"""The whole program as one object, for tests and for the manual's generator."""

from ragsnet.cli.menu import build_app

app = build_app()
