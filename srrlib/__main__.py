import sys

from srrlib.cli import main

sys.exit(main())
