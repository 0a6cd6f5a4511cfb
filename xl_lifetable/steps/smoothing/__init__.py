"""Smoothing the rates or probabilities, and the searches behind the fits."""
