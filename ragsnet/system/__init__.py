"""The machine: threads, memory, files and Arrow buffers."""

from ragsnet.system.address_space import spare_arrow

spare_arrow()  # Arrow chooses its allocator as it loads.
