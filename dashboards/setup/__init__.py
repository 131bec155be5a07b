"""The set-up: a form for each part of the project's files. They lead through a new project, and change it later."""
