"""Ways to work a deck of slides."""

SCREEN = {"viewport": {"width": 1280, "height": 720}}


def ready(page):
    page.wait_for_function("window.Reveal?.isReady()", polling=100)
    return page


def turn_to(slide):
    slide.evaluate("(slide) => Reveal.slide(Reveal.getIndices(slide).h)")


def place(page):
    """The number of the slide in view, and how many the deck has."""
    return tuple(page.evaluate("[Reveal.getIndices().h + 1, Reveal.getTotalSlides()]"))
