"""The command line: the only code that knows of Typer, rich and exit codes."""
