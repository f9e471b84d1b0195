"""From what a course site gives a lecturer to a table of marks.

`inbox` keeps the files as they came. `senders` reads a file's path, and `work` its content, and
`sorting` decides from both whose it is. `repair` puts the answers into a clean notebook, which
`grading` has nbgrader mark. `table` writes marks.csv, and `upload` fills in the site's gradebook.
"""
