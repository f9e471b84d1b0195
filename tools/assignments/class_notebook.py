"""One notebook for a whole class, in which a student types their ID and gets their own patient.

It holds the patients with no names, and a salted, slow hash of each ID. So it shows no list of
IDs, though someone who guesses a classmate's can see that patient. It holds no key.
"""

import hashlib
import json
import shutil
from functools import cache
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from tools.assignments.roster import Member, by_id

ROUNDS = 50_000  # of the hash: no wait for one ID, and hours for a search through a million
ASK = 'student_id = ""  # Type your student ID, username or email between the quotes.'
OPENING = "# @title Your patient: this cell finds it from your ID"
CLOSING = "print(patient)"
LOOK_UP = """{opening}
import hashlib, math, re, unicodedata

import numpy as np

from hivlib import Parameters

_patients = {patients}
_places = {places}
_typed = unicodedata.normalize("NFC", str(student_id)).casefold()
_typed = re.sub(r"[\\W_]+", "-", _typed).strip("-")
_hash = hashlib.pbkdf2_hmac("sha256", _typed.encode(), b"{salt}", {rounds}, 8).hex()
if _hash not in _places:
    raise ValueError(
        f"{{student_id!r}} is not an ID on the class list. Type yours in the cell above, and run"
        " both cells again. If it is right already, ask your lecturer to add it."
    )
_rates = dict(zip(vars(Parameters()), _patients[_places[_hash]]))
patient = Parameters(**_rates)
{closing}"""


@cache
def hashed(typed_id: str, salt: str) -> str:
    return hashlib.pbkdf2_hmac("sha256", typed_id.encode(), salt.encode(), ROUNDS, 8).hex()


def look_up_cell(name: str, everyone: list[Member]) -> NotebookNode:
    def rates(member: Member) -> list[float]:
        return list(member.sets[name]["patient"].values())

    patients = sorted(map(rates, everyone))  # so that their order tells nothing of the list's
    salt = hashlib.sha256(json.dumps([member.sets for member in everyone]).encode()).hexdigest()
    owners = by_id(everyone).items()
    places = sorted((hashed(own, salt), patients.index(rates(member))) for own, member in owners)
    source = LOOK_UP.format(
        opening=OPENING,
        closing=CLOSING,
        patients=patients,
        places=dict(places),
        salt=salt,
        rounds=ROUNDS,
    )
    folded = {"jupyter": {"source_hidden": True}, "cellView": "form"}
    fixed = {"editable": False, "deletable": False}
    return new_code_cell(source, id="patient", metadata=folded | fixed)


def write(blank: Path, folder: Path, everyone: list[Member]) -> None:
    """Write a set's notebook, or bring its patients up to date and leave the rest as it is."""
    path = folder / f"{blank.name}.ipynb"
    is_new = not path.exists()
    if is_new:
        shutil.copytree(blank, folder, dirs_exist_ok=True)
    notebook = nbformat.read(path, as_version=4)
    cells = []
    for cell in notebook.cells:
        if cell.id == "patient" and is_new:
            cells.append(new_code_cell(ASK, id="student-id", metadata={"deletable": False}))
        cells.append(look_up_cell(blank.name, everyone) if cell.id == "patient" else cell)
    notebook.cells = cells
    nbformat.write(notebook, path)
