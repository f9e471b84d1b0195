"""Mark all that a course has received. Each run starts from every file, so runs can be repeated."""

from pathlib import Path

from tools.assignments import roster
from tools.assignments.class_list import safe_id
from tools.assignments.roster import Member, typed
from tools.marks import grading, inbox, sorting, work
from tools.marks.senders import Directory, sender_of
from tools.marks.table import Row, write_kept, write_table
from tools.marks.upload import Entry, SiteGradebook


class Marking:
    def __init__(self, course: Path, sources: list[Path], gradebook: SiteGradebook | None) -> None:
        self.course, self.gradebook = course, gradebook
        self.sets = work.blanks(course)
        arrivals = [arrival for source in sources for arrival in inbox.read(source, course)]
        self.inbox = inbox.Inbox(course)
        self.inbox.keep_placed()
        self.given = self.inbox.keep(arrivals)
        self.everyone = roster.members(course)
        unlisted = {} if self.everyone else sorting.unlisted(self.inbox.files, list(self.sets))
        self.everyone += {member.folder: member for member in unlisted.values()}.values()
        self.who = Directory(self.everyone, roster.by_id(self.everyone))
        for file, member in unlisted.items():
            self.who.paths[file.path] = member
            if (sender := sender_of(file.path)) and sender.participant:
                self.who.participants[sender.participant] = member
        self.entries = self.match(gradebook.entries if gradebook else [])
        self.sorter = sorting.Sorter(self.inbox, self.sets, self.everyone, self.who)

    def match(self, entries: list[Entry]) -> list[tuple[Entry, Member]]:
        """Pair the site's rows with our students, and learn the numbers by which it knows them."""
        pairs, has_list = [], any(member.sets for member in self.everyone)
        names = [entry.name for entry in entries]
        named = {member.folder for name in names for member in self.who.named(name)}
        for entry in entries:
            namesakes = self.who.named(entry.name)
            numbered = filter(None, (self.who.ids.get(typed(name)) for name in entry.ids))
            # The site's number may by chance be the ID of a student who has a row of their own.
            known = [self.who.participants.get(entry.participant)]
            known += [one for one in numbered if one in namesakes or one.folder not in named]
            if names.count(entry.name) == len(namesakes) == 1:
                known += namesakes
            member = next(filter(None, known), None)
            if member and not has_list:
                member.name = entry.name
            elif not has_list:  # so the gradebook is the list
                student_id = safe_id([*entry.ids, entry.name.lower()][0])
                member = Member(student_id, entry.name, roster.folder_name(student_id))
                self.everyone.append(member)
            if member is None:
                print(f"{entry.name} is in the gradebook, but not on the class list.")
                continue
            pairs.append((entry, member))
            self.who.ids = dict.fromkeys(map(typed, entry.ids), member) | self.who.ids
            if entry.participant:
                self.who.participants[entry.participant] = member
        return pairs

    def mark(self) -> dict[tuple[str, str], list[str]]:
        """Mark each notebook that has changed, and return the notes on each student's set."""
        notes, due = {}, []
        for (student, name), case in sorted(self.sorter.cases.items()):
            version, notes[student, name] = sorting.choose(case)
            if version is None:
                continue
            if not version.repaired.answered:
                notes[student, name].append("no question was answered")
            path = self.course / "submitted" / student / name / f"{name}.ipynb"
            data = version.content
            is_marked = grading.marked_notebook(self.course, student, name).exists()
            if not (is_marked and path.exists() and path.read_bytes() == data):
                due.append((student, name, path, data))
        for count, (student, name, path, data) in enumerate(due, start=1):
            print(f"Marking {name} of {student} ({count} of {len(due)})", flush=True)
            if failure := self.grade(student, name, path, data):
                notes[student, name].insert(0, f"not marked: {failure}")
        return notes

    def grade(self, student: str, name: str, path: Path, data: bytes) -> str:
        """Mark one notebook. If that fails, say why, and let any earlier version's mark stand."""
        files = [path, grading.marked_notebook(self.course, student, name)]
        earlier = {file: file.read_bytes() for file in files if file.exists()}
        self.inbox.write(path, data)
        failure = grading.autograde(self.course, student, name)
        if not failure or len(earlier) < len(files):
            return failure
        for file, content in earlier.items():
            self.inbox.write(file, content)
        return f"the latest version, since {failure}; the mark is for an earlier one"

    def rows(self, notes: dict[tuple[str, str], list[str]]) -> list[Row]:
        marks, out_of = grading.read_marks(self.course)
        handed_in = {name for _, name in [*notes, *marks]}
        handed_in |= {name for _, name, _ in self.sorter.strays}
        rows = []
        for name in sorted(handed_in):
            for member in self.everyone:
                mark, said = marks.get((member.folder, name)), notes.get((member.folder, name), [])
                if mark:
                    said = ["marked", *said, *mark.notes]
                elif not any(note.startswith("not marked") for note in said):
                    said = ["nothing handed in", *said] if name else []
                if said:
                    score = mark.marks if mark else None
                    status = "; ".join(said)
                    rows.append(Row(member.id, member.name, name, score, out_of.get(name), status))
        folders = {member.folder for member in self.everyone}
        settled = {file.digest for file in self.inbox.files if file.placed_for in folders}
        for file, name, reason in self.sorter.strays:
            if file.digest in settled:
                continue
            status = f"not marked: {file.path} is nobody's, because {reason}"
            sender = sender_of(file.path)
            rows.append(
                Row("", sender.name if sender else "", name, None, out_of.get(name), status)
            )
        return rows

    def upload(self, gradebook: SiteGradebook, rows: list[Row], chosen: str) -> Path:
        marked = {(row.id, row.set): row for row in rows if row.marks is not None}
        # Moodle's participant numbers belong to one assignment, and so tell its set.
        numbers = {entry.participant for entry in gradebook.entries} - {""}
        files = [
            f for f in self.inbox.files if (s := sender_of(f.path)) and s.participant in numbers
        ]
        files = self.given if self.given and (chosen or numbers) else files or self.inbox.files
        sets = sorted({self.sorter.set_of[file] for file in files} - {""})
        columns = gradebook.columns(sets, chosen)
        for name in sorted(set(sets) - set(columns)):
            print(f"No column's title names {name}, so its marks were left out. See COLUMN=.")
        for name, column in columns.items():
            scales = set()
            for entry, member in self.entries:
                if (row := marked.get((member.id, name))) and row.marks is not None and row.out_of:
                    scales.add(gradebook.fill(entry, column, row.marks, row.out_of) / row.out_of)
            scaled = "" if scales <= {1} else ", scaled to that column's maximum"
            print(f"The marks for {name} are in the column {gradebook.header[column]}{scaled}.")
        target = self.course / f"{gradebook.path.stem}-marked.csv"
        return write_kept(self.inbox, target, gradebook.content())


def mark(
    course: Path, sources: list[Path], gradebook: Path | None = None, column: str = ""
) -> None:
    site = SiteGradebook(gradebook) if gradebook else None
    marking = Marking(course.resolve(), [source.resolve() for source in sources], site)
    rows = marking.rows(marking.mark())
    table = write_table(marking.inbox, rows)
    count = sum(row.marks is not None for row in rows)
    waiting = sum("await marking" in row.status for row in rows)
    for row in rows:
        if "not marked" in row.status:
            print(f"{row.id or row.name} {row.set}: {row.status}".strip())
    print(f"{count} of {len(rows)} rows have marks, and {waiting} have written answers to mark.")
    print(f"The marks are in {table}")
    if site:
        print(f"The file to upload is {marking.upload(site, rows, column)}")
