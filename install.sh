#!/bin/sh
# Installs or upgrades supercab-py in a private environment, then runs the demo.
# PYTHON chooses the interpreter and SUPERCAB_HOME the folder. --remove uninstalls.
set -eu

source_folder=$(cd "$(dirname "$0")" && pwd)
case $(uname) in
    Darwin) data_folder="$HOME/Library/Application Support" ;;
    *) data_folder="${XDG_DATA_HOME:-$HOME/.local/share}" ;;
esac
environment="${SUPERCAB_HOME:-$data_folder/supercab-py}/venv"
supercab="$environment/bin/supercab"
shortcut="$HOME/.local/bin/supercab"

fail() {
    echo "install.sh: $1" >&2
    exit 1
}

has_calc() {
    command -v soffice >/dev/null || command -v libreoffice >/dev/null ||
        [ -d /Applications/LibreOffice.app ]
}

case ${1:-} in
    "") ;;
    --remove)
        if [ -x "$supercab" ] && has_calc; then "$supercab" install calc --remove; fi
        if [ "$(readlink "$shortcut")" = "$supercab" ]; then rm "$shortcut"; fi
        rm -rf "$environment"
        echo "supercab-py is removed. Your workbooks and libraries are untouched."
        exit 0
        ;;
    *) fail "$1 is not known. The only option is --remove." ;;
esac

python=
for candidate in ${PYTHON:+"$PYTHON"} python3 python3.13 python3.12 python3.11 python; do
    if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        python=$candidate
        break
    fi
done
[ -n "$python" ] || fail "Python 3.11 or later is needed. Install it, or set PYTHON to its path."

echo "Installing supercab-py in $environment (this takes a minute or two)"
"$python" -m venv "$environment" ||
    fail "Python could not make an environment. On Debian or Ubuntu, install python3-venv."
"$environment/bin/python" -m pip install --quiet --disable-pip-version-check "$source_folder" ||
    fail "The packages could not be installed. Check the network, then run this again."

if [ -L "$shortcut" ] || [ ! -e "$shortcut" ]; then
    mkdir -p "$(dirname "$shortcut")"
    ln -sf "$supercab" "$shortcut"
fi
[ "$(command -v supercab)" = "$shortcut" ] || echo "The supercab command is $supercab"

if has_calc; then
    "$supercab" install calc ||
        echo "The Calc extension is not installed. To try again: supercab install calc" >&2
fi
"$supercab" demo
