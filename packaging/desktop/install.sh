#!/bin/sh
# Puts this folder's Haulback in the user's menu, and has it open .haulback files.
# Run it again after moving the folder. `install.sh --remove` undoes it.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/haulback.desktop
icon=$data/icons/hicolor/256x256/apps/haulback.png
type=$data/mime/packages/haulback.xml

case ${1:-} in
--remove)
    rm -f "$entry" "$icon" "$type"
    done="Haulback is out of the menu. Delete $here to remove the program."
    ;;
"")
    mkdir -p "${entry%/*}" "${icon%/*}" "${type%/*}"
    cp "$here/haulback.png" "$icon"
    cp "$here/haulback.xml" "$type"
    # A desktop entry escapes twice: within the quotes, and then as a value.
    program=$(printf '%s' "$here/haulback" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
    {
        grep -v '^Exec=' "$here/haulback.desktop"
        printf 'Exec="%s" %%f\n' "$program"
    } >"$entry"
    done="Haulback is in the menu, and opens .haulback files."
    ;;
*)
    echo "usage: install.sh [--remove]" >&2
    exit 2
    ;;
esac

if command -v update-mime-database >/dev/null && [ -d "${type%/*}" ]; then
    update-mime-database "$data/mime"
fi
if command -v update-desktop-database >/dev/null && [ -d "${entry%/*}" ]; then
    update-desktop-database "${entry%/*}"
fi
printf '%s\n' "$done"
