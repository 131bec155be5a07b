"""When each row of a table was read. Tables of readings and lists of points find and read their times the same way."""
