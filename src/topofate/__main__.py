"""``python -m topofate`` is the ``topofate`` command."""

import sys

from topofate.cli import main

if __name__ == "__main__":
    sys.exit(main())
