"""A project folder: project.toml and the registers, validated."""
