"""The demos: a project of simulated data in each folder, and the live one, which is made from `arch`."""
