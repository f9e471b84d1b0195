"""Who handed a file in, as far as its path tells."""

import re
from pathlib import PurePosixPath
from typing import NamedTuple

from tools.assignments.roster import Member, typed
from tools.assignments.words import plain

# The start of a file's or a folder's name, as each site writes it. Canvas's numbers are long, and
# the second is no year, which tells them from those in "work_2026_10_15" or "math_340_2026_final".
CANVAS = re.compile(r"(?P<name>\S*?)_(?:LATE_|late_)?(?P<id>\d{3,})_(?!20\d\d_)(?P<serial>\d{3,})_")
MOODLE = re.compile(r"(?P<name>.+?)_(?P<participant>\d+)_assignsubmission_")
SHORTEST_WORD = 3  # letters; a shorter part of a name turns up inside other names by chance


class Sender(NamedTuple):
    name: str = ""
    id: str = ""  # Canvas's own
    participant: str = ""  # Moodle's number, which belongs to one assignment and is not an ID
    serial: int = 0  # Canvas numbers files as they are uploaded


def sender_of(path: str) -> Sender | None:
    """Return the sender, if the path is in the form of a course site."""
    parts = PurePosixPath(path).parts
    for part in parts:
        if found := MOODLE.match(part):
            return Sender(found["name"], participant=found["participant"])
        is_file = part == parts[-1] or part.lower().endswith(".zip")  # Canvas makes no folders
        if is_file and (found := CANVAS.match(part)):
            return Sender(found["name"], found["id"], serial=int(found["serial"]))
    return None


def words_of(name: str) -> list[str]:
    return [word for word in map(plain, re.split(r"[\s,]+", name)) if word]


def spellings(name: str) -> set[str]:
    """Return a name with no spaces, beginning at each word: a site may put the surname first."""
    words = words_of(name)
    return {"".join(words[first:] + words[:first]) for first in range(len(words))}


def could_be(sender: Sender, member: Member) -> bool:
    """Say whether a name that is not on the list may be this student's, spelt another way."""
    if member.name == member.id:  # the list has no names
        return True
    words = [word for word in words_of(member.name) if len(word) >= SHORTEST_WORD]
    return any(word in plain(sender.name) for word in words)


class Directory:
    """Find the students that an ID, a name or a path may stand for."""

    def __init__(self, everyone: list[Member], ids: dict[str, Member]) -> None:
        self.ids = ids
        self.participants: dict[str, Member] = {}
        self.paths: dict[str, Member] = {}  # with no class list, whose each file is
        self.names: dict[str, list[Member]] = {}
        for member in everyone:
            for spelling in spellings(member.name):
                self.names.setdefault(spelling, []).append(member)

    def named(self, name: str) -> list[Member]:
        return self.names.get(plain(name), [])

    def sent_by(self, sender: Sender) -> list[Member]:
        if sender.participant in self.participants:
            return [self.participants[sender.participant]]
        named, numbered = self.named(sender.name), self.ids.get(sender.id)
        # On a list from elsewhere, Canvas's number may by chance be another student's ID.
        if numbered and (numbered in named or could_be(sender, numbered) or not named):
            return [numbered]
        return named

    def mentioned_in(self, path: str, sets: list[str]) -> list[Member]:
        """Return the students whose ID or name stands in a path, as the nearest part gives it."""
        for part in reversed(parts_of(path, sets)):
            words = typed(part).split("-")
            runs = [words[i:j] for i in range(len(words)) for j in range(i + 1, len(words) + 1)]
            # A short number in a longer name, as in "set 1", is not taken for an ID.
            runs = [run for run in runs if run == words or len("".join(run)) >= SHORTEST_WORD]
            for run in sorted(runs, key=len, reverse=True):
                if "-".join(run) in self.ids:
                    return [self.ids["-".join(run)]]
                if found := self.named("".join(run)):
                    return found
        return []


def parts_of(path: str, sets: list[str]) -> list[str]:
    """Return the parts of a path that say more than the set's name and the number of a copy."""
    routine = "|".join([*map(re.escape, sets), r"\(\d+\)", r"\.(ipynb|pdf|html|zip)$"])
    parts = (re.sub(routine, "", part).strip(" -_") for part in PurePosixPath(path).parts)
    return [part for part in parts if part]
