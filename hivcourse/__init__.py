"""What the course *HIV Dynamics and Optimal Control* adds to `hivlib`.

Import the module that you need: ``widgets`` has the explorers, ``exercises`` the self-checks,
``data`` the reading and fitting of viral loads, ``sbml`` the export of the model, and ``workbench``
the tools for a model of your own.
"""
