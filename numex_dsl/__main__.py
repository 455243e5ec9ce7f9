"""`python -m numex_dsl` is the `numex` command."""

import sys

from numex_dsl.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
