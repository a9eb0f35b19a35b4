"""Sound output. ``speaker`` writes to a ring in shared memory; ``host``, a child process, plays it.

PortAudio can hang or abort when a device vanishes, and reports no error. In a process of its own it takes nothing
with it, and can be killed and started afresh.
"""
