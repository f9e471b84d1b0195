"""The forms in which Canvas and Moodle give a class and its work. The people are made up."""

import json
import zipfile

PEOPLE = [
    ("Tam", "Quill"),
    ("Bea", "Orr"),
    ("Zoë", "O'Vale"),
    ("Ivo", "Renk"),
    ("Uma", "Sedge"),
    ("Pia", "Loom"),
    ("Kit", "Marl"),
    ("Ned", "Fenn"),
    ("Ola", "Wick"),
    ("=Ro", "Dunn"),
]
LOGINS = [f"{first[0]}{last}".lower().replace("'", "").strip("=") for first, last in PEOPLE]

CANVAS_GRADEBOOK = "\n".join(
    [
        "Student,ID,SIS User ID,SIS Login ID,Section,Quiz 1 (900),Set 1 (901),Current Score",
        ",,,,,,Manual Posting,",
        "    Points Possible,,,,,5.00,16.00,(read only)",
        *(
            f'"{last}, {first}",{5101 + n},S{2001 + n},{LOGINS[n]},MATH 340,4.00,,'
            for n, (first, last) in enumerate(PEOPLE)
        ),
        '"Student, Test",5199,,4f1c9a0b7d3e5f6a8b2c4d6e8f0a1b3c,MATH 340,,,',
    ]
)
MOODLE_PARTICIPANTS = "Vorname,Nachname,ID-Nummer,E-Mail-Adresse\n" + "\n".join(
    f"{first},{last},{f'S{2001 + n}' if n != 1 else ''},{LOGINS[n]}@example.edu"
    for n, (first, last) in enumerate(PEOPLE)
)
MOODLE_WORKSHEET = (
    "Identifier,Full name,Email address,Status,Grade,Maximum Grade,Feedback comments\n"
    + "\n".join(
        f"Participant {7700 + n},{first} {last},{LOGINS[n]}@example.edu,Submitted,,16.00,"
        for n, (first, last) in enumerate(PEOPLE)
    )
)


def canvas_path(n, name, serial=880231):
    first, last = PEOPLE[n]
    squashed = "".join(filter(str.isalpha, f"{last}{first}".lower()))
    return f"{squashed}_{'LATE_' if n % 2 else ''}{5101 + n}_{serial}_{name}"


def moodle_path(n, name, serial=0):
    return f"{' '.join(PEOPLE[n])}_{7700 + n}_assignsubmission_file{['/', '_/', '_'][n % 3]}{name}"


def write_zip(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content if isinstance(content, bytes) else json.dumps(content))
    return path
