"""What both programs of the bundle start with. The program's name says which one is meant."""

import sys
from pathlib import Path

from ceap_gui.jobs.process import BUNDLED_CHILD


def main() -> int:
    if sys.argv[1:] == [BUNDLED_CHILD]:
        from ceap_gui.jobs import child

        child.main()
        return 0
    if Path(sys.executable).stem == "ceap":
        from ceap_gui.cli.main import main as command

        return command()
    from ceap_gui.ui import launch

    return launch.main()


sys.exit(main())
