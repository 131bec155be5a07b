"""Mechanics of one band of the arch: arrays in, frozen dataclasses out."""
