"""`python -m soilshell`."""

from soilshell.cli import main

main()
