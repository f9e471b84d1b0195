"""Take in a zip, a folder or a file, and keep each file in the course's folder as it came."""

import hashlib
import io
import json
import zipfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path, PurePosixPath

from tools.assignments.class_list import safe_id
from tools.assignments.roster import folder_name
from tools.assignments.words import is_litter
from tools.marks.senders import sender_of

MOST_BYTES = 500_000_000  # unpacked: 2,000 students, each with a notebook full of figures
MOST_FILES = 20_000
UTF8_NAMES = 0x800  # the flag with which a zip says that its names are in UTF-8

Arrival = tuple[str, str, bytes]  # a path, when the file was last changed, and its content


@dataclass(frozen=True)
class File:
    path: str  # as it came. It is only ever read as text, and nothing is written there
    changed: str
    digest: str
    batch: int  # the run of the command that first saw it
    placed_for: str = ""  # the student in whose folder the lecturer put it, if they did

    @property
    def name(self) -> str:
        return PurePosixPath(self.path).name


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class Allowance:
    """Count what is about to be read, and refuse too much before reading it."""

    def __init__(self, source: Path) -> None:
        self.source, self.size, self.count = source, 0, 0

    def spend(self, sizes: list[int]) -> None:
        size, count = self.size + sum(sizes), self.count + len(sizes)
        if size > MOST_BYTES or count > MOST_FILES:
            raise ValueError(
                f"{self.source} is past the limit of {MOST_BYTES / 1e6:g} MB or {MOST_FILES:,} "
                "files, unpacked. Nothing was marked. Mark it in parts."
            )
        self.size, self.count = size, count


def name_of(member: zipfile.ZipInfo) -> str:
    """Many programs write a name in UTF-8 without saying so, and Windows writes backslashes."""
    name = member.filename.replace("\\", "/")
    try:
        return name if member.flag_bits & UTF8_NAMES else name.encode("cp437").decode()
    except UnicodeError:
        return name


def unzipped(archive: zipfile.ZipFile, allowance: Allowance, ending: str = "") -> Iterator[Arrival]:
    members = [member for member in archive.infolist() if not member.is_dir()]
    members = [member for member in members if member.filename.lower().endswith(ending)]
    allowance.spend([member.file_size for member in members])
    for member in members:
        try:
            data = archive.read(member)
        except Exception:  # a damaged or locked member can raise nearly anything
            data = b""
        yield name_of(member), "{:04}-{:02}-{:02} {:02}:{:02}:{:02}".format(*member.date_time), data


def on_disk(path: Path, top: Path) -> Arrival:
    changed = datetime.fromtimestamp(path.stat().st_mtime).isoformat(" ", "seconds")
    name = path.relative_to(top).as_posix().encode(errors="replace").decode()
    return name, changed, path.read_bytes()


def read(source: Path, course: Path) -> list[Arrival]:
    """Return the files in a zip or a folder, and those in any zip that a student handed in."""
    allowance = Allowance(source)
    if not source.exists():
        raise ValueError(f"There is no file or folder {source}.")
    if source.is_file() and (source.suffix.lower() == ".zip" or zipfile.is_zipfile(source)):
        try:
            with zipfile.ZipFile(source) as archive:
                outer = list(unzipped(archive, allowance))
        except zipfile.BadZipFile:
            raise ValueError(f"{source} is not a whole zip file. Download it again.") from None
    else:
        paths = [source] if source.is_file() else sorted(source.rglob("*"))
        paths = [path for path in paths if path.is_file()]
        if source.is_dir():
            paths = [path for path in paths if not path.is_symlink()]
        if course.is_relative_to(source):  # the course's own notebooks are nobody's work
            paths = [path for path in paths if not path.is_relative_to(course)]
        allowance.spend([path.stat().st_size for path in paths])
        outer = [on_disk(path, source.parent) for path in paths]
    files = [file for arrival in outer for file in opened(arrival, allowance)]
    if not (files := [file for file in files if not is_litter(file[0].split("/"))]):
        raise ValueError(f"{source} holds no files to mark.")
    return files


def opened(arrival: Arrival, allowance: Allowance) -> list[Arrival]:
    """Return a file, or what a zip holds. A student's may hold a whole installation of Python."""
    path, _, data = arrival
    if not path.lower().endswith(".zip"):
        return [arrival]
    is_students = sender_of(path) is not None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            inner = list(unzipped(archive, allowance, ".ipynb" if is_students else ""))
    except Exception:  # it is damaged or too large, which its row will say
        return [arrival]
    files = [(f"{path}/{name}", changed, content) for name, changed, content in inner]
    return [arrival, *files] if is_students else files


class Inbox:
    """Every file that a course has received, and a digest of each that the command has written."""

    def __init__(self, course: Path) -> None:
        self.course, self.index = course, course / "received" / "index.json"
        stored = json.loads(self.index.read_text("utf-8")) if self.index.exists() else {}
        self.files = [File(**file) for file in stored.get("files", [])]
        self.written: dict[str, str] = stored.get("written", {})
        self.batch = 1 + max((file.batch for file in self.files), default=0)
        self.files = [file for file in self.files if self.place_of(file).exists()]

    def place_of(self, file: File) -> Path:
        path = PurePosixPath(file.name)
        parts = [folder_name(safe_id(part)) for part in (path.stem, path.suffix)]
        return self.index.parent / f"{file.digest[:12]}-{'.'.join(parts)}".rstrip(".")

    def keep(self, arrivals: list[Arrival], placed_for: str = "") -> list[File]:
        """Keep the files that are new, and return the record of each, new or not."""
        self.index.parent.mkdir(exist_ok=True)
        known, kept = {(file.path, file.digest): file for file in self.files}, []
        for path, changed, data in arrivals:
            file = File(path, changed, digest(data), self.batch, placed_for)
            if known.setdefault((path, file.digest), file) is file:
                self.place_of(file).write_bytes(data)
                self.files.append(file)
            kept.append(known[path, file.digest])
        self.save()
        return kept

    def keep_placed(self) -> None:
        """Keep what the lecturer has put in submitted/, or changed there."""
        for path in sorted(self.course.glob("submitted/*/**/*.ipynb")):
            parts = path.relative_to(self.course).parts
            if not is_litter(parts) and not self.wrote(path):
                self.keep([on_disk(path, self.course)], placed_for=parts[1])

    def wrote(self, path: Path) -> bool:
        """Say whether a file is as this command left it."""
        name = path.relative_to(self.course).as_posix()
        return path.exists() and self.written.get(name) == digest(path.read_bytes())

    def write(self, path: Path, data: bytes) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        self.written[path.relative_to(self.course).as_posix()] = digest(data)
        self.save()

    def save(self) -> None:
        self.index.parent.mkdir(exist_ok=True)
        draft = self.index.with_suffix(".part")  # so that an interruption leaves the index whole
        record = {"files": [asdict(file) for file in self.files], "written": self.written}
        draft.write_text(json.dumps(record, indent=1), encoding="utf-8")
        draft.replace(self.index)
