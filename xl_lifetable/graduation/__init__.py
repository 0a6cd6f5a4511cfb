"""Smoothers and old-age models, and the searches that fit them."""
