"""``python -m seamvox`` is the ``seamvox`` command."""

import sys

from seamvox.cli import main

if __name__ == "__main__":
    sys.exit(main())
