"""Make a CURVE key pair: NAME.key to hand out, and NAME.key_secret to keep.

Make one for the daemon and one for each client:

  seamvox keys speaker
  seamvox keys kitchen
  seamvox serve --bind tcp://0.0.0.0:7460 --key speaker.key_secret --allow kitchen.key
"""

import argparse

from seamvox.client.keys import make_keys


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="the files' path, without the suffix")


def run(args: argparse.Namespace) -> int:
    public, secret = make_keys(args.name)
    print(f"wrote {public} (public) and {secret} (keep it private)")
    return 0
