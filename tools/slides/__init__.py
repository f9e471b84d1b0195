"""A deck of slides for each chapter, from the lecture that an author wrote in book/slides.

`labels` finds what a lecture brings in from the book, `lecture` reads its source, `decks` writes
the pages for reveal.js, and `printing` prints them.
"""
