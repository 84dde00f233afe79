import sys

from stormtail.interface.cli import main

sys.exit(main())
