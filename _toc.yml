format: jb-book
root: book/index
parts:
  - caption: Try it
    chapters:
      - file: book/explorers
  - caption: The paper, section by section
    numbered: 2
    chapters:
      - file: book/01-model
      - file: book/02-well-posedness
      - file: book/03-equilibria
      - file: book/04-stability
      - file: book/05-control
      - file: book/06-simulations
  - caption: Beyond the paper
    numbered: 2
    chapters:
      - file: book/07-is-it-optimal
      - file: book/08-sensitivity
      - file: book/09-data
      - file: book/10-global-dynamics
      - file: book/11-limits
      - file: book/12-resistance
      - file: book/13-your-own-model
  - caption: Appendices
    numbered: 2
    style: alphaupper
    chapters:
      - file: book/appendix/refresher
      - file: book/appendix/notation
      - file: book/appendix/paper-notes
      - file: book/appendix/numerical-methods
      - file: book/appendix/reading-measurements
      - file: book/appendix/fitting
      - file: book/appendix/starter
      - file: book/appendix/teaching
      - file: book/appendix/downloads
      - file: book/appendix/hivlib
      - file: book/appendix/bibliography
