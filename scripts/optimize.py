"""mpirun python scripts/optimize.py config.yaml is the same as: finarray optimize config.yaml"""

import sys

from finarray.cli import main

if __name__ == "__main__":
    sys.exit(main(["optimize", *sys.argv[1:]]))
