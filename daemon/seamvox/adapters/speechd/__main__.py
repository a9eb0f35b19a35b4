"""What the installed launcher runs."""

import sys

from seamvox.adapters.speechd import main

if __name__ == "__main__":
    sys.exit(main())
