"""The server, sign-in, and who may do what."""
