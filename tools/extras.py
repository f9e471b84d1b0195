"""Install what a command needs beyond requirements.txt, when the command is first used.

Usage: python -m tools.extras [SET ...]

Each set is a file in tools/requirements. With no set named, all are installed.
"""

import importlib
import subprocess
import sys
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

SETS = Path(__file__).with_name("requirements")
TOP = Path(__file__).parents[1]


def is_installed(pin: str) -> bool:
    name, _, wanted = pin.partition("==")
    try:
        return version(name) == wanted
    except PackageNotFoundError:
        return False


def install(*names: str) -> None:
    """Install these sets in the running Python, unless it has them already."""
    known = sorted(path.stem for path in SETS.glob("*.txt"))
    if unknown := set(names) - set(known):
        sys.exit(f"There is no set {unknown.pop()!r}. Choose from {', '.join(known)}.")
    wanted = {pin for name in names or known for pin in pins_in(SETS / f"{name}.txt")}
    if not (missing := [pin for pin in sorted(wanted) if not is_installed(pin)]):
        return
    print(f"Installing {', '.join(missing)}. This is done once.", flush=True)
    # The book's own pins are named too, so that pip changes none of them.
    pins = [*missing, *pins_in(TOP / "requirements.txt")]
    command = [sys.executable, "-m", "pip", "install", "--quiet", *pins]
    if subprocess.run(command).returncode:
        sys.exit("pip could not install them, for the reason above. Check your network.")
    importlib.invalidate_caches()


def pins_in(path: Path) -> list[str]:
    return [line for line in path.read_text(encoding="utf-8").splitlines() if "==" in line]


if __name__ == "__main__":
    install(*sys.argv[1:])
