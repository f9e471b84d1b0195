"""What puts the HIV model to the solvers: logarithms, the pieces of a treatment, and limits."""
