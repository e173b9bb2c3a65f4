"""`python -m ragsnet`."""

from ragsnet.cli.main import main

main()
