"""The methods, each a short recipe that reads like its note."""
