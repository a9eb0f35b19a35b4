"""Building a voice: analyse the takes, learn the models, choose the units and pack them. See builder.py."""
