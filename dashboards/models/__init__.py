"""The frame, inputs and saved cases of the reference models' pages."""
