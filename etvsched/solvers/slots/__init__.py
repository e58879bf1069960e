"""Storage location assignment together with scheduling. `solve` opens with an outline."""
