"""Decide whose each file is, and which of a student's files to mark. Where in doubt, say so."""

from collections import defaultdict
from dataclasses import dataclass, field

import nbformat
from nbformat import NotebookNode

from hivlib import Parameters
from tools.assignments.class_list import safe_id
from tools.assignments.notebooks import with_patient
from tools.assignments.roster import Member, folder_name, typed
from tools.marks import work
from tools.marks.inbox import File, Inbox
from tools.marks.repair import Repaired, repair
from tools.marks.senders import Directory, Sender, could_be, parts_of, sender_of


@dataclass
class Version:
    file: File
    repaired: Repaired
    content: bytes  # the repaired notebook, as a file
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
            if not (own and self.set_of[file]):
                self.refuse(file, is_notebook=own is not None)
                continue
            try:
                self.take(file, own, self.set_of[file])
            except Exception:  # whatever is odd in one notebook must not stop the rest
                self.refuse(file, is_notebook=False)

    def senders(self, file: File) -> list[Member]:
        if file.placed_for:
            return [member for member in self.everyone if member.folder == file.placed_for]
        if file.path in self.who.paths:
            return [self.who.paths[file.path]]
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
        repaired = repair(cells, clean)
        content = nbformat.writes(repaired.notebook).encode()
        # Moodle gives only a name, and with no list we cannot know that just one student has it.
        is_signed = len(senders) == 1 and (self.has_list or not (sender and sender.participant))
        version = Version(file, repaired, content, is_signed, notes)
        self.cases[member.folder, name].versions.append(version)

    def refuse(self, file: File, is_notebook: bool) -> None:
        if is_notebook:
            reason = "is not the notebook of any set"
        elif file.name.lower().endswith(".ipynb"):
            reason = "is cut short or damaged"
        elif file.name.lower().endswith(".zip"):
            reason = "is not a notebook, and no notebook could be read from it"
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


def origin(version: Version) -> Sender | bytes:
    """Return what two files have in common if they surely came from one person."""
    sender = sender_of(version.file.path)
    return sender._replace(serial=0) if sender else version.content


def own_versions(versions: list[Version]) -> list[Version]:
    """Return those whose path names the student, or else those of whoever alone came first."""
    if signed := [version for version in versions if version.is_signed]:
        return signed
    first_batch = min((version.file.batch for version in versions), default=0)
    first = {origin(version) for version in versions if version.file.batch == first_batch}
    return [version for version in versions if {origin(version)} == first]


def choose(case: Case) -> tuple[Version | None, list[str]]:
    """Return the version to mark, if there is one, and all that the lecturer should be told."""
    own = own_versions(case.versions)
    chosen = max(own, key=precedence, default=None)
    contents = {version.content for version in own}
    notes, refusals = list(dict.fromkeys(case.doubts)), dict.fromkeys(case.refusals)
    if len(contents) > 1 and chosen:
        notes.append(f"{len(contents)} versions were handed in, and {chosen.file.name} was marked")
    others = [version for version in case.versions if version not in own]
    if left := [version.file.path for version in others if origin(version) not in contents]:
        notes.append(
            f"not marked: {' and '.join(left)}, since several files hold this patient "
            "and no ID in the file's name says who handed it in"
        )
    if chosen is None:
        return None, notes + [f"not marked: {refusal}" for refusal in refusals]
    broken = [refusal for refusal in refusals if "is not a notebook" not in refusal]
    repairs = [f"repaired: {repair}" for repair in chosen.repaired.repairs]
    return chosen, repairs + chosen.notes + notes + broken


def precedence(version: Version) -> tuple:
    """The latest to arrive comes first, unless it is blank.

    Of those that arrive together, one may be a draft or rough work, so the fullest comes first.
    """
    file, answered = version.file, version.repaired.answered
    serial = sender.serial if (sender := sender_of(file.path)) else 0
    return answered > 0, file.batch, bool(file.placed_for), answered, serial, file.changed


def loose_names(files: list[File], sets: list[str]) -> dict[File, str]:
    """Name each notebook by the parts of its path that tell it from those that came with it."""
    batches: dict[int, dict[File, list[str]]] = defaultdict(dict)
    for file in files:
        if file.name.lower().endswith(".ipynb") and not (file.placed_for or sender_of(file.path)):
            batches[file.batch][file] = parts_of(file.path, sets)
    names = {}
    for paths in batches.values():
        common = set.intersection(*map(set, paths.values()))
        for file, parts in paths.items():
            names[file] = " ".join([part for part in parts if part not in common] or parts[-1:])
    return names


def unlisted(files: list[File], sets: list[str]) -> dict[File, Member]:
    """With no class list, make the students from the paths, and return whose each file is."""
    numbers = defaultdict(set)
    for file in files:
        if (sender := sender_of(file.path)) and sender.participant:
            numbers[sender.name, file.batch].add(sender.participant)
    shared = {name for (name, _), participants in numbers.items() if len(participants) > 1}
    loose = loose_names(files, sets)
    members: dict[str, Member] = {}
    owners = {}
    for file in files:
        if folder := file.placed_for:
            owners[file] = members.setdefault(folder, Member(folder, folder, folder))
            continue
        if sender := sender_of(file.path):
            name = sender.name
            given = sender.id or f"{name} {sender.participant if name in shared else ''}".lower()
        else:
            given = name = loose.get(file, "")
        if student_id := safe_id(given):
            folder = folder_name(student_id)
            owners[file] = members.setdefault(folder, Member(student_id, name, folder))
    return owners
