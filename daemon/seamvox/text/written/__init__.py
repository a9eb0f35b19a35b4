"""What only documents have, and the exceptions that context calls for. The library reads all the rest.

``scanner`` passes text straight on until it meets a rule's trigger. It then offers each token of that word to the
classes in ``classes``. A class is one module here, with its rules and its tables.
"""
