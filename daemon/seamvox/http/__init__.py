"""The HTTP server: OpenAI's speech API, and a page to try the voices. Needs the ``http`` extra."""
