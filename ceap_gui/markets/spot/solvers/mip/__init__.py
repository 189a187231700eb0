"""The CEAP as a mixed-integer program in floats. Its answers are proposals, to be settled exactly."""
