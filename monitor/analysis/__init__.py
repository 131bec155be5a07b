"""From sensors to phase values, and from phase values to results."""
