"""The choices, defaults and valid ranges of every step.

Nothing numerical is imported here, so the command line can offer help and refuse a wrong
option before any data is read.
"""
