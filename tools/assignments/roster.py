"""The students of a course, as its folder keys/ records them."""

import hashlib
import json
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tools.assignments.class_list import safe_id

DEVICES = r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?"  # names that Windows refuses for a folder
DIGEST_DIGITS = 8  # enough that no two of 2,000 IDs are likely to share them


@dataclass
class Member:
    id: str
    name: str
    folder: str  # in students/ and submitted/, and their name in nbgrader's gradebook
    other_ids: list[str] = field(default_factory=list)
    sets: dict[str, Any] = field(default_factory=dict)  # the patient and the key of each


def folder_name(student_id: str) -> str:
    """Return an ID as a name that Windows takes for a folder, and that any encoding can hold."""
    if student_id.isascii() and not re.fullmatch(DEVICES, student_id, re.IGNORECASE):
        return student_id
    letters = unicodedata.normalize("NFKD", student_id).encode("ascii", "ignore").decode()
    digest = hashlib.sha256(student_id.encode()).hexdigest()[:DIGEST_DIGITS]
    return "-".join(filter(None, ["id", safe_id(letters), digest]))


def typed(student_id: str) -> str:
    """Return an ID in the form in which it is compared. The class's notebook does the same."""
    return re.sub(r"[\W_]+", "-", unicodedata.normalize("NFC", student_id).casefold()).strip("-")


def members(course: Path) -> list[Member]:
    found = []
    for path in sorted((course / "keys").glob("[!.]*.json")):
        key = json.loads(path.read_text(encoding="utf-8"))
        student_id, name = key.pop("id", path.stem), key.pop("name")
        found.append(Member(student_id, name, path.stem, key.pop("other_ids", []), key))
    return found


def write_member(course: Path, member: Member) -> None:
    key = {"name": member.name, "id": member.id, "other_ids": member.other_ids, **member.sets}
    (course / "keys").mkdir(exist_ok=True)
    text = json.dumps(key, indent=2, ensure_ascii=False) + "\n"
    (course / "keys" / f"{member.folder}.json").write_text(text, encoding="utf-8")


def by_id(everyone: list[Member]) -> dict[str, Member]:
    """Return the student that each ID stands for. One that two share stands for neither."""
    found: dict[str, Member] = {}
    for ids_of in (lambda member: member.other_ids, lambda member: [member.id, member.folder]):
        owners: dict[str, dict[str, Member]] = {}
        for member in everyone:
            for name in ids_of(member):
                owners.setdefault(typed(name), {})[member.folder] = member
        found |= {name: next(iter(own.values())) for name, own in owners.items() if len(own) == 1}
    return found
