"""Build a lecture of a test's own, in place of Chapter 3's."""

import pytest

from tools.slides import decks

CHAPTER = "03-equilibria"


def write_lecture(source, labels, folder, course=""):
    lectures = folder / "lectures"
    lectures.mkdir(exist_ok=True)
    (lectures / f"{CHAPTER}.md").write_text(source, encoding="utf-8")
    (lectures / "course.yml").write_text(course, encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decks, "LECTURES", lectures)
        decks.write(labels, folder / "slides", home="")
    return folder / "slides" / f"{CHAPTER}.html"
