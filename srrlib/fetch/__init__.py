"""Downloading adjusted closes.

``yahoo`` asks for one ticker, ``download`` retries and resumes, ``output`` guards the user's
files, and ``groups`` knows the stand-ins for the paper's groups.
"""
