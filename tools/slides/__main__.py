"""Write the decks to _build/slides, and bring the site's copies up to date.

Usage: python -m tools.slides
"""

import sys

from tools import build
from tools.slides import decks
from tools.slides.labels import Labels

if __name__ == "__main__":
    try:
        labels = Labels(build.current_site())
        index = decks.write(labels, build.OUTPUT / "slides", home="../html/")
        decks.publish(labels)
    except build.BuildError as error:
        sys.exit(str(error))
    print(f"To choose a deck, open this in a browser:\n{index.as_uri()}")
