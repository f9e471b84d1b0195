"""Mark what a course site gives you, and write marks.csv in the course's folder.

Usage: python -m tools.marks [FROM ...] [--course FOLDER] [--gradebook FILE [--column TITLE]]

This runs the students' code with your permissions.
"""

import argparse
import io
import sys
from pathlib import Path

from tools import build, extras
from tools.marks.marking import mark


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.marks", description=__doc__)
    parser.add_argument("sources", nargs="*", metavar="FROM", help="a zip, a folder or a notebook")
    parser.add_argument("--course", default="", help="the folder that `make assignments` wrote")
    parser.add_argument("--gradebook", default="", help="Canvas's gradebook or Moodle's worksheet")
    parser.add_argument("--column", default="", help="its column, if the title is not the set's")
    options = parser.parse_intermixed_args(arguments)
    extras.install("marking")
    mark(
        Path(options.course or build.OUTPUT / "assignments").expanduser(),
        [Path(source).expanduser() for source in options.sources if source],
        Path(options.gradebook).expanduser() if options.gradebook else None,
        options.column,
    )


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may not have a name's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        main(sys.argv[1:])
    except (ValueError, OSError) as error:
        sys.exit(str(error))
