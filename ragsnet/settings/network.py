"""The choices of decomposing paths."""

MAX_PATH_LENGTH = 4
MAX_PATHS = 20
