#!/bin/sh
# Puts CEAP GUI in the applications menu. Run it again after moving this folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
menu="${XDG_DATA_HOME:-$HOME/.local/share}/applications"
mkdir -p "$menu"
{
    grep -v -e '^Exec=' -e '^Icon=' "$here/ceap-gui.desktop"
    printf 'Exec="%s/ceap-gui" %%f\nIcon=%s/ceap-gui.svg\n' "$here" "$here"
} >"$menu/ceap-gui.desktop"
echo "Added $menu/ceap-gui.desktop"
