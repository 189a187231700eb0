import sys

from ceap_gui.ui.launch import main

sys.exit(main())
