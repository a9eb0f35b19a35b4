"""Written English to spoken words.

``scanner`` walks the text and passes plain words straight through. Anything else is a token, and ``classes`` offers it
to each class of token in turn. A class is one module here, with its readers and its tables, loaded on first use.
"""
