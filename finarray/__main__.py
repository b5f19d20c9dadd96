import sys

from finarray.cli import main

sys.exit(main())
