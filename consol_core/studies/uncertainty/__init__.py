"""How sure the answer is: bands from many samples of the ground, and a test against each borehole."""
