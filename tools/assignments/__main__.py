"""Write three problem sets to _build/assignments, as a course for nbgrader.

Usage: python -m tools.assignments --seed WORD [--class FILE]
"""

import argparse
import io
import sys
from pathlib import Path

from tools import build, extras
from tools.assignments import course
from tools.assignments.class_list import Student, read_class_list


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.assignments", description=__doc__)
    parser.add_argument("--seed", default="", help="a word that your students do not know")
    parser.add_argument("--class", default="", dest="class_list", help="a CSV or xlsx file")
    parser.add_argument("--output", type=Path, default=build.OUTPUT / "assignments")
    options = parser.parse_args(arguments)
    if not options.seed.strip():
        raise ValueError(
            "A seed is needed. Choose a word that your students do not know, and give it as in: "
            "make assignments SEED=word"
        )
    students: list[Student] = []
    other_ids: dict[str, list[str]] = {}
    if options.class_list:
        students, other_ids, notes = read_class_list(Path(options.class_list).expanduser())
        first, last = students[0].id, students[-1].id
        print(f"The class list has {len(students)} students, from {first} to {last}.")
        print(*notes, sep="\n", flush=True)
    extras.install("marking")
    print(course.write(options.output, options.seed.strip(), students, other_ids))


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may not have a name's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        main(sys.argv[1:])
    except (ValueError, OSError) as error:
        sys.exit(str(error))
