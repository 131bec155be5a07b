"""A staged plane-strain model of the fill and the shell, for many possible soils at once. Method: docs/methods.md."""
