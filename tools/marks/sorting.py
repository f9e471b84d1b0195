"""Decide whose each file is, and which of a student's files to mark. Where in doubt, say so."""

from collections import defaultdict
from dataclasses import dataclass, field

from nbformat import NotebookNode

from hivlib import Parameters
from tools.assignments.class_list import safe_id
from tools.assignments.notebooks import with_patient
from tools.assignments.roster import Member, folder_name, typed
from tools.marks import work
from tools.marks.inbox import File, Inbox
from tools.marks.repair import Repaired, repair
from tools.marks.senders import Directory, could_be, parts_of, sender_of


@dataclass
class Version:
    file: File
    repaired: Repaired
    is_signed: bool  # whether its path, and not only its patient, says whose it is
    notes: list[str]


@dataclass
class Case:
    """All that one student handed in for one set."""

    versions: list[Version] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)  # files that cannot be marked
    doubts: list[str] = field(default_factory=list)  # worth saying even beside a mark


class Sorter:
    def __init__(
        self, inbox: Inbox, sets: dict[str, NotebookNode], everyone: list[Member], who: Directory
    ) -> None:
        self.inbox, self.sets, self.everyone, self.who = inbox, sets, everyone, who
        self.has_list = any(member.sets for member in everyone)
        self.cases: dict[tuple[str, str], Case] = defaultdict(Case)  # by student's folder and set
        self.strays: list[tuple[File, str, str]] = []  # each with its set, and why it is nobody's
        self.set_of: dict[File, str] = {}
        cells = {}
        for file in inbox.files:
            data = inbox.place_of(file).read_bytes()
            cells[file] = work.cells_of(data)
            sources = (cell.source for cell in cells[file] or [])
            self.set_of[file] = work.set_of("\n".join(sources) or data.decode("latin-1"), sets)
        for file, own in cells.items():
            if own and self.set_of[file]:
                self.take(file, own, self.set_of[file])
            else:
                self.refuse(file, is_notebook=own is not None)

    def senders(self, file: File) -> list[Member]:
        if file.placed_for:
            return [member for member in self.everyone if member.folder == file.placed_for]
        if sender := sender_of(file.path):
            return self.who.sent_by(sender)
        return self.who.mentioned_in(file.path, list(self.sets))

    def owner(self, cells: list[NotebookNode], name: str) -> Member | None:
        """Return the student whose patient a notebook holds."""
        code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
        rates = work.patient_of(code)
        owners = (m for m in self.everyone if m.sets and m.sets[name]["patient"] == rates)
        return next(owners, None) or self.who.ids.get(typed(work.typed_id(code)))

    def take(self, file: File, cells: list[NotebookNode], name: str) -> None:
        senders, sender, notes = self.senders(file), sender_of(file.path), []
        owner = self.owner(cells, name) if self.has_list else None
        if owner and senders and owner not in senders:
            doubt = f"{file.name} holds the patient of {owner.id}"
            others = " or ".join(member.id for member in senders)
            self.cases[owner.folder, name].doubts.append(f"{others} handed in the same patient")
            if not file.placed_for:
                for member in senders:
                    self.cases[member.folder, name].doubts.append(f"not marked: {doubt}")
                return
            owner, notes = None, [f"{doubt}, and was marked against this student's own"]
        elif owner and sender and not senders:
            stranger = f"came from {sender.name or sender.id}, who is not on the list"
            if not could_be(sender, owner):
                doubt = f"{file.name} holds this student's patient, but {stranger}"
                self.cases[owner.folder, name].doubts.append(f"not marked: {doubt}")
                return
            notes = [] if owner.name == owner.id else [f"the file {stranger} by that name"]
        elif not owner and len(senders) != 1:
            reason = "two students have its name" if senders else "it names no listed student"
            self.strays.append((file, name, reason))
            return
        elif not owner and self.has_list:
            notes = ["its patient or ID was missing or changed, so the student's own was put in"]
        member = owner or senders[0]
        clean = self.sets[name]
        if member.sets:
            clean = with_patient(clean, Parameters(**member.sets[name]["patient"]), member.name)
        version = Version(file, repair(cells, clean), bool(senders), notes)
        self.cases[member.folder, name].versions.append(version)

    def refuse(self, file: File, is_notebook: bool) -> None:
        if is_notebook:
            reason = "is not the notebook of any set"
        elif file.name.lower().endswith(".ipynb"):
            reason = "is cut short or damaged"
        else:
            reason = "is not a notebook"
        # A site's zip is of one assignment, so the files that came with this one tell its set.
        beside = {name for other, name in self.set_of.items() if other.batch == file.batch}
        named = [name for name in self.sets if name == self.set_of[file] or name in file.path]
        names = named or sorted(beside - {""}) or [""]
        senders = self.senders(file)
        if len(senders) != 1 and not file.name.lower().endswith(".whl"):
            self.strays.append((file, names[0], f"it names no listed student, and {reason}"))
        for name in names if len(senders) == 1 else []:
            self.cases[senders[0].folder, name].refusals.append(f"{file.name} {reason}")


def choose(case: Case) -> tuple[Version | None, list[str]]:
    """Return the version to mark, if there is one, and all that the lecturer should be told."""
    distinct: dict[str, Version] = {}
    for version in sorted(case.versions, key=lambda version: not version.is_signed):
        distinct.setdefault(str(version.repaired.notebook), version)
    signed = [version for version in distinct.values() if version.is_signed]
    unsigned = [version for version in distinct.values() if not version.is_signed]
    first = [version for version in unsigned if version.file.batch == unsigned[0].file.batch]
    chosen = max(signed, key=precedence, default=first[0] if len(first) == 1 else None)
    notes = list(dict.fromkeys(case.doubts))
    if len(signed) > 1 and chosen:
        notes.append(f"{len(signed)} versions were handed in, and {chosen.file.name} was marked")
    if left := [version.file.path for version in unsigned if version is not chosen]:
        notes.append(
            f"not marked: {' and '.join(left)}, since several files hold this patient "
            "and no ID in the file's name says who handed it in"
        )
    if chosen is None:
        return None, notes + [f"not marked: {refusal}" for refusal in case.refusals]
    broken = [refusal for refusal in case.refusals if "is not a notebook" not in refusal]
    repairs = [f"repaired: {repair}" for repair in chosen.repaired.repairs]
    return chosen, repairs + chosen.notes + notes + broken


def precedence(version: Version) -> tuple:
    """The latest version comes first, but never a blank one before one with answers."""
    file, answered = version.file, version.repaired.answered
    serial = sender.serial if (sender := sender_of(file.path)) else 0
    return answered > 0, file.batch, bool(file.placed_for), serial, answered, file.changed


def unlisted(files: list[File], sets: list[str]) -> tuple[list[Member], dict[str, Member]]:
    """With no class list, make the students from the paths, and return Moodle's numbers too."""
    numbers = defaultdict(set)
    for file in files:
        if (sender := sender_of(file.path)) and sender.participant:
            numbers[sender.name, file.batch].add(sender.participant)
    shared = {name for (name, _), participants in numbers.items() if len(participants) > 1}
    members: dict[str, Member] = {}
    participants = {}
    for file in files:
        sender = sender_of(file.path)
        if file.placed_for:
            folder = file.placed_for
            members.setdefault(folder, Member(id=folder, name=folder, folder=folder))
            continue
        if sender:
            name = sender.name
            given = sender.id or f"{name} {sender.participant if name in shared else ''}".lower()
        elif file.name.lower().endswith(".ipynb"):
            given = name = (parts_of(file.path, sets) or [""])[-1]
        else:
            continue
        if student_id := safe_id(given):
            folder = folder_name(student_id)
            member = members.setdefault(folder, Member(student_id, name, folder))
            if sender and sender.participant:
                participants[sender.participant] = member
    return list(members.values()), participants
