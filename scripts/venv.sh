# Sourced by the other scripts, from the project's top folder.

fail() {
    echo "$*" >&2
    exit 1
}

find_python() {
    for candidate in ${PYTHON:-python3 python3.11 python3.12 python3.13 python3.14 python}; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    fail "Borderdesk needs Python 3.11 or later. Install it, or name it: PYTHON=/path/to/python $0"
}

# Makes .venv and installs the requirements file $1, unless that was done since it last changed.
prepare_venv() {
    stamp=".venv/installed-$1"
    wanted=$(cat requirements.txt "$1" | cksum)
    [ -x .venv/bin/python ] && [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ] && return

    if ! .venv/bin/python -m pip --version >/dev/null 2>&1; then
        python=$(find_python)
        "$python" -m venv --clear .venv >&2 ||
            fail "Could not make .venv. On Debian or Ubuntu, run: sudo apt-get install python3-venv"
    fi
    echo "Installing $1 into .venv. The first time takes a minute or two." >&2
    .venv/bin/python -m pip install --quiet --disable-pip-version-check -r "$1" >&2 ||
        fail "Could not install $1: see pip's message above."
    echo "$wanted" >"$stamp"
}

pdfs_work() {
    .venv/bin/python -W "error:HarfBuzz" -W "error:No fonts" -c "import weasyprint" >/dev/null 2>&1
}

pdf_install_command() {
    if command -v apt-get >/dev/null; then
        echo "apt-get update -qq && apt-get install -qq -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core"
    elif command -v dnf >/dev/null; then
        echo "dnf install -q -y pango harfbuzz dejavu-sans-fonts"
    elif command -v pacman >/dev/null; then
        echo "pacman -S --needed --noconfirm pango harfbuzz ttf-dejavu"
    fi
}

# Installs WeasyPrint's system libraries where no password is needed, and otherwise says how.
prepare_pdf_libraries() {
    [ -e .venv/pdfs-work ] && return
    if ! pdfs_work; then
        install=$(pdf_install_command)
        [ "$(id -u)" = 0 ] && as_root="" || as_root="sudo -n"
        if [ -n "$install" ] && $as_root true 2>/dev/null; then
            echo "Installing the system libraries that PDFs need." >&2
            $as_root sh -c "$install" >/dev/null </dev/null || true
        fi
        if ! pdfs_work; then
            echo "PDFs need Pango, HarfBuzz and a font. Deadlines run without them. To install them:" >&2
            [ -n "$install" ] && advice="sudo sh -c '$install'" || advice="brew install pango"
            echo "    $advice" >&2
            return
        fi
    fi
    touch .venv/pdfs-work
}
