"""`python -m oroshi` is the `oroshi` command."""

from .cli.main import main

main()
