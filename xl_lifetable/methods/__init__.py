"""The methods, each a short function that reads like its note."""
