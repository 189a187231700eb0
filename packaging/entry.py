"""What both programs of the bundle start with. The program's name says which one is meant."""

import sys
from pathlib import Path

from ceap_gui.jobs import pipes


def main() -> int:
    if sys.argv[1:] == [pipes.BUNDLED_CHILD]:
        taken = pipes.take()
        from ceap_gui.jobs import child

        child.main(taken)
        return 0
    if Path(sys.executable).stem == "ceap":
        from ceap_gui.cli.main import main as command

        return command()
    from ceap_gui.ui import launch

    return launch.main()


sys.exit(main())
