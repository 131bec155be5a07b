"""How things stand, now or at any phase: the one source for every screen, report and notice."""
