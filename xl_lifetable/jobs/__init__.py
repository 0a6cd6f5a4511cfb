"""Whole jobs: a request goes in, and an outcome comes out. Every door calls these."""
