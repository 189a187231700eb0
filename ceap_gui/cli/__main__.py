import sys

from ceap_gui.cli.main import main

sys.exit(main())
