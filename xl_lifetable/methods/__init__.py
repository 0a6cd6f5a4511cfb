"""The four methods, each a short recipe that reads like its note."""
