"""Models of mortality at old ages, and the transition to them."""
