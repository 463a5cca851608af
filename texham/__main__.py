import sys

from texham._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
