# These go on the cover of every deck, and the course in each slide's footer. Keep the quotes.
lecturer: ""
course: ""
