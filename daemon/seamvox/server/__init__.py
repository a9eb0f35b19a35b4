"""The daemon. ``core`` is the protocol with no I/O; ``loop`` joins it to sockets, signals and the clock."""
