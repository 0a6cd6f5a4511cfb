"""What is asked of a table: confidence limits, decomposition, abridging and data checks."""
