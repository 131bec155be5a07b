"""One way of reading and writing tables, shared by the registers and the field files."""
