"""Run the command line of the package, when Python is started as ``python -m sage_patseq``."""

import sys

from sage_patseq._cli import main

if __name__ == "__main__":
    sys.exit(main())
