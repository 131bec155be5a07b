"""Load tests: what each position adds, and what remained. Nothing here is remembered by any phase."""
