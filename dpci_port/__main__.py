"""`python -m dpci_port` is `dpci`, for machines where scripts are not on the path."""

import sys

from ._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
